/* The stored form of a job, which `plan` writes and `record` reads. */
#include "unit.h"

#include "alert/ledger/job_body.h"

/* A ' stands for a ". */
static const struct row {
    const char *name;
    const char *stored;
    bool sound;
    const char *rewritten; /* NULL: the same */
} rows[] = {
    {"every member survives",
     "{'action':'stop','alert':{'sender':'s','identifier':'i'},'sent':'t','cbe':'c',"
     "'problems':[{'code':'x'}],'error':{'code':'e'},'reason':'r','alerts':[2],"
     "'broadcasts':[3,4],'requests':5}",
     true, NULL},
    {"an internal job as format 1 has it",
     "{'internal':true,'alerts':[],'broadcasts':[1],'requests':0}", true,
     "{'internal':true,'problems':[],'broadcasts':[1],'requests':0}"},
    {"an unknown action is kept", "{'action':'dance','alert':{},'problems':[],'requests':0}", true,
     NULL},
    {"a misspelt member is damage", "{'broadcast':[1],'requests':1}", false, NULL},
    {"so is a missing count", "{'broadcasts':[1]}", false, NULL},
    {"so is a negative count", "{'requests':-1}", false, NULL},
    {"so is a number in quotes", "{'broadcasts':['1'],'requests':1}", false, NULL},
    {"so is a list that is none", "{'alerts':1,'requests':1}", false, NULL},
};

static json_t *parse(const char *text)
{
    char quoted[512] = "";
    for (size_t i = 0; text[i] && i < sizeof quoted - 1; i++)
        quoted[i] = text[i] == '\'' ? '"' : text[i];
    json_t *json = json_loads(quoted, 0, NULL);
    assert_non_null(json);
    return json;
}

static void check(void **state)
{
    const struct row *row = *state;
    json_t *stored = parse(row->stored),
           *expected = parse(row->rewritten ? row->rewritten : row->stored);
    struct job_body body;
    assert_int_equal(job_body_read(&body, stored), row->sound);
    json_t *rewritten = job_body_write(&body);
    assert_true(!row->sound || json_equal(rewritten, expected));
    json_decref(rewritten);
    job_body_release(&body);
    json_decref(expected);
    json_decref(stored);
}

void add_stored_tests(void)
{
    ADD_TABLE("stored job", rows, check);
}
