#include "codec/cap/signature.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <xmlsec/xmlsec.h>

#include <xmlsec/errors.h>
#include <xmlsec/openssl/app.h>
#include <xmlsec/openssl/crypto.h>
#include <xmlsec/xmldsig.h>

#include "codec/cap/element.h"
#include "util/base/memory.h"

/*
 * xmlsec is loaded only with the first certificate. Linking it and OpenSSL would make every start
 * of cap2sbc take half as long again, even where signatures are not in use.
 */
#ifndef XMLSEC_LIBRARY
#define XMLSEC_LIBRARY "libxmlsec1-openssl.so.1"
#endif

#define XMLSEC_FUNCTIONS(X)                                                                        \
    X(xmlSecInit)                                                                                  \
    X(xmlSecCheckVersionExt)                                                                       \
    X(xmlSecErrorsDefaultCallbackEnableOutput)                                                     \
    X(xmlSecOpenSSLAppInit)                                                                        \
    X(xmlSecOpenSSLInit)                                                                           \
    X(xmlSecOpenSSLAppKeyLoadMemory)                                                               \
    X(xmlSecKeyDuplicate)                                                                          \
    X(xmlSecKeyDestroy)                                                                            \
    X(xmlSecDSigCtxCreate)                                                                         \
    X(xmlSecDSigCtxVerify)                                                                         \
    X(xmlSecDSigCtxDestroy)

#define DECLARE(name) __typeof__(name) *(name);
#define RESOLVE(name) found &= resolve(library, #name, &xmlsec.name);

static struct {
    bool ready;
    XMLSEC_FUNCTIONS(DECLARE)
} xmlsec;

#define PEM_BEGIN "-----BEGIN CERTIFICATE-----"
#define MORE_ALGORITHMS "http://www.w3.org/2001/04/xmldsig-more#"

enum {
    MAX_CERTIFICATE_FILE = 1 << 20,
    MAX_TRANSFORMS = 2, /* enveloped, and a canonical form */
};

struct signers {
    xmlSecKey **keys;
    size_t count;
};

/* None of these can select a part of the document, run code or fetch anything. SHA-1 is broken. */
static const char *const algorithms[] = {
    SIGNATURE_NAMESPACE "enveloped-signature",
    "http://www.w3.org/TR/2001/REC-xml-c14n-20010315",
    "http://www.w3.org/TR/2001/REC-xml-c14n-20010315#WithComments",
    "http://www.w3.org/2006/12/xml-c14n11",
    "http://www.w3.org/2006/12/xml-c14n11#WithComments",
    "http://www.w3.org/2001/10/xml-exc-c14n#",
    "http://www.w3.org/2001/10/xml-exc-c14n#WithComments",
    "http://www.w3.org/2001/04/xmlenc#sha256",
    MORE_ALGORITHMS "sha384",
    "http://www.w3.org/2001/04/xmlenc#sha512",
    MORE_ALGORITHMS "rsa-sha256",
    MORE_ALGORITHMS "rsa-sha384",
    MORE_ALGORITHMS "rsa-sha512",
    MORE_ALGORITHMS "ecdsa-sha256",
    MORE_ALGORITHMS "ecdsa-sha384",
    MORE_ALGORITHMS "ecdsa-sha512",
};

static bool resolve(void *library, const char *name, void *function)
{
    void *address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    return address != NULL;
}

static bool load_xmlsec(struct error *error)
{
    if (xmlsec.ready)
        return true;
    void *library = dlopen(XMLSEC_LIBRARY, RTLD_NOW);
    if (!library)
        return fail(error, STATUS_SYSTEM, "%s; signatures need the package libxmlsec1-openssl",
                    dlerror());
    bool found = true;
    XMLSEC_FUNCTIONS(RESOLVE)
    if (found)
        xmlsec.xmlSecErrorsDefaultCallbackEnableOutput(0);
    xmlsec.ready = found && xmlsec.xmlSecInit() == 0 &&
                   xmlsec.xmlSecCheckVersionExt(XMLSEC_VERSION_MAJOR, XMLSEC_VERSION_MINOR, 0,
                                                xmlSecCheckVersionABICompatible) == 1 &&
                   xmlsec.xmlSecOpenSSLAppInit(NULL) == 0 && xmlsec.xmlSecOpenSSLInit() == 0;
    return xmlsec.ready || fail(error, STATUS_SYSTEM, XMLSEC_LIBRARY ": cannot start it");
}

static bool add_certificates(struct signers *signers, const char *pem)
{
    size_t before = signers->count;
    for (; (pem = strstr(pem, PEM_BEGIN)); pem++) {
        xmlSecKey *key =
            xmlsec.xmlSecOpenSSLAppKeyLoadMemory((const xmlSecByte *)pem, (xmlSecSize)strlen(pem),
                                                 xmlSecKeyDataFormatCertPem, NULL, NULL, NULL);
        if (!key)
            return false;
        signers->keys = memory_grow(signers->keys, signers->count, sizeof *signers->keys);
        signers->keys[signers->count++] = key;
    }
    return signers->count > before;
}

static bool add_file(struct signers *signers, const char *path, struct error *error)
{
    struct buffer pem = {0};
    bool added = buffer_read_file(&pem, path, MAX_CERTIFICATE_FILE, error) &&
                 (add_certificates(signers, buffer_string(&pem)) ||
                  fail(error, STATUS_USAGE, "%s: expected the signer's certificate in PEM", path));
    if (!added)
        error->status = STATUS_USAGE;
    buffer_release(&pem);
    return added;
}

struct signers *signers_load(const struct strings *paths, struct error *error)
{
    if (!load_xmlsec(error))
        return NULL;
    struct signers *signers = memory_zeroed(1, sizeof *signers);
    for (size_t i = 0; i < paths->count; i++) {
        if (!add_file(signers, paths->items[i], error)) {
            signers_free(signers);
            return NULL;
        }
    }
    return signers;
}

void signers_free(struct signers *signers)
{
    if (!signers)
        return;
    for (size_t i = 0; i < signers->count; i++)
        xmlsec.xmlSecKeyDestroy(signers->keys[i]);
    free(signers->keys);
    free(signers);
}

struct survey {
    size_t references;
    size_t transforms;
};

/*
 * xmlsec reads attributes with xmlGetProp(). Doing the same ensures that, of two attributes with
 * one name, we check the one that xmlsec uses.
 */
static bool check_algorithm(const xmlNode *node, struct error *error)
{
    xmlChar *algorithm = xmlGetProp(node, BAD_CAST "Algorithm");
    bool allowed = !algorithm;
    for (size_t i = 0; !allowed && i < COUNT_OF(algorithms); i++)
        allowed = xmlStrEqual(algorithm, BAD_CAST algorithms[i]);
    if (!allowed)
        error_set(error, STATUS_INPUT,
                  "the signature uses %.200s, which is not accepted; see cap2sbc(1)", algorithm);
    xmlFree(algorithm);
    return allowed;
}

static bool check_reference(const xmlNode *node, struct error *error)
{
    xmlChar *uri = xmlGetProp(node, BAD_CAST "URI");
    bool whole = uri && !*uri;
    xmlFree(uri);
    return whole || fail(error, STATUS_INPUT,
                         "the signature does not cover the whole alert; sign with URI=\"\"");
}

static bool survey_parts(const xmlNode *parent, struct survey *survey, struct error *error)
{
    for (const xmlNode *node = parent->children; node; node = node->next) {
        if (node->type != XML_ELEMENT_NODE)
            continue;
        bool reference = xmlStrEqual(node->name, BAD_CAST "Reference");
        survey->references += reference;
        survey->transforms += xmlStrEqual(node->name, BAD_CAST "Transform") != 0;
        if (!check_algorithm(node, error) || (reference && !check_reference(node, error)) ||
            !survey_parts(node, survey, error))
            return false;
    }
    return true;
}

static bool check_form(xmlNode *signature, struct error *error)
{
    const xmlNode *signed_info = xmlFirstElementChild(signature);
    struct survey survey = {0};
    if (signed_info && !survey_parts(signed_info, &survey, error))
        return false;
    return (survey.references == 1 && survey.transforms <= MAX_TRANSFORMS) ||
           fail(error, STATUS_INPUT,
                "the signature must have one Reference, with at most %d "
                "transforms",
                MAX_TRANSFORMS);
}

static xmlNode *find_signature(const xmlNode *alert, struct error *error)
{
    xmlNode *signature = NULL;
    size_t count = 0;
    for (xmlNode *node = alert->children; node; node = node->next) {
        if (element_is_signature(node)) {
            signature = node;
            count++;
        }
    }
    if (count != 1)
        error_set(error, STATUS_INPUT,
                  count ? "the alert has several signatures; sign it once"
                        : "the alert is not signed, and a signature is required");
    return count == 1 ? signature : NULL;
}

/* With a key given and no key manager, xmlsec never reads the document's own KeyInfo. */
static bool signed_with(xmlSecKey *key, xmlNode *signature)
{
    xmlSecDSigCtx *context = xmlsec.xmlSecDSigCtxCreate(NULL);
    if (!context)
        return false;
    context->flags |= XMLSEC_DSIG_FLAGS_IGNORE_MANIFESTS;
    context->enabledReferenceUris = xmlSecTransformUriTypeEmpty;
    context->signKey = xmlsec.xmlSecKeyDuplicate(key);
    bool valid = context->signKey && xmlsec.xmlSecDSigCtxVerify(context, signature) == 0 &&
                 context->status == xmlSecDSigStatusSucceeded;
    xmlsec.xmlSecDSigCtxDestroy(context);
    return valid;
}

static void ignore_error(void *context, xmlError *fault)
{
    (void)context, (void)fault;
}

bool signature_verify(const struct signers *signers, const xmlNode *alert, struct error *error)
{
    if (alert != xmlDocGetRootElement(alert->doc))
        return fail(error, STATUS_INPUT,
                    "the alert is wrapped in another document; send the signed alert alone");
    xmlNode *signature = find_signature(alert, error);
    if (!signature || !check_form(signature, error))
        return false;
    /* Otherwise libxml2 prints its errors in canonicalisation to standard error. */
    xmlSetStructuredErrorFunc(NULL, ignore_error);
    for (size_t i = 0; i < signers->count; i++)
        if (signed_with(signers->keys[i], signature))
            return true;
    return fail(error, STATUS_INPUT,
                "the signature does not hold: the alert was changed after signing, or was not "
                "signed with the key of a configured certificate");
}
