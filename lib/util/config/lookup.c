#include "util/config/config.h"

#include <string.h>

#include "util/config/keys.h"

const struct mme_config *config_mme(const struct config *config, const char *name)
{
    for (size_t i = 0; i < config->mme_count; i++)
        if (strcmp(config->mmes[i].name, name) == 0)
            return &config->mmes[i];
    return NULL;
}

const struct cbe_config *config_cbe(const struct config *config, const char *name)
{
    for (size_t i = 0; i < config->cbe_count; i++)
        if (strcmp(config->cbes[i].name, name) == 0)
            return &config->cbes[i];
    return NULL;
}

bool config_same_pool(const struct mme_config *a, const struct mme_config *b)
{
    return a == b || (a->pool && b->pool && strcmp(a->pool, b->pool) == 0);
}

const struct mme_config *config_first_of_pool(const struct config *config,
                                              const struct mme_config *member)
{
    const struct mme_config *mme = config->mmes;
    while (!config_same_pool(mme, member))
        mme++;
    return mme;
}

static bool share_plmn(const struct mme_config *a, const struct mme_config *b)
{
    for (size_t i = 0; i < a->plmns.count; i++)
        if (strings_contain(&b->plmns, a->plmns.items[i]))
            return true;
    return a->plmns.count == 0 || b->plmns.count == 0;
}

bool mmes_overlap(const struct mme_config *a, const struct mme_config *b, uint32_t *tac)
{
    if (a->kind != b->kind || !share_plmn(a, b))
        return false;
    for (size_t i = 0; i < a->tacs.count; i++) {
        for (size_t j = 0; j < b->tacs.count; j++) {
            struct tac_range x = a->tacs.items[i], y = b->tacs.items[j];
            *tac = x.first > y.first ? x.first : y.first;
            if (*tac <= x.last && *tac <= y.last)
                return true;
        }
    }
    return false;
}

static bool names_tac(const struct mme_config *mme, uint32_t tac)
{
    for (size_t i = 0; i < mme->tacs.count; i++)
        if (tac >= mme->tacs.items[i].first && tac <= mme->tacs.items[i].last)
            return true;
    return false;
}

const struct mme_config *config_route(const struct config *config, plmn_id plmn, uint32_t tac,
                                      enum radio radio)
{
    char network[IDENT_TEXT_SIZE];
    plmn_format(network, plmn);
    const struct mme_config *first = NULL;
    bool serves_all = true;
    for (size_t i = 0; i < config->mme_count; i++) {
        const struct mme_config *mme = &config->mmes[i];
        if (peer_radio(mme->kind) != radio ||
            (mme->plmns.count > 0 && !strings_contain(&mme->plmns, network)))
            continue;
        if (names_tac(mme, tac))
            return config_first_of_pool(config, mme);
        first = first ? first : mme;
        /* Where the table has no TACs, the only pool serves its cells whatever `tacs` says. */
        serves_all &= config_same_pool(first, mme) && (mme->tacs.count == 0 || tac == TAC_NONE);
    }
    return serves_all ? first : NULL;
}
