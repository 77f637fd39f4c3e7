/* The elements of an alert, however its issuer has arranged them. */
#ifndef CODEC_CAP_ELEMENT_H
#define CODEC_CAP_ELEMENT_H

#include <libxml/tree.h>
#include <stdbool.h>

#define CAP_NAMESPACE "urn:oasis:names:tc:emergency:cap:1.2"
#define SIGNATURE_NAMESPACE "http://www.w3.org/2000/09/xmldsig#"

/* Empty where it has none. */
const char *element_namespace(const xmlNode *node);

/* That of any version. */
bool element_in_cap_namespace(const xmlNode *node);

/* An element of that name in CAP's namespace, its parent's or none. Others are extensions. */
bool element_is(const xmlNode *node, const char *name);

bool element_is_signature(const xmlNode *node);

/* The first child, and the next sibling, for which element_is(); or NULL. */
const xmlNode *element_child(const xmlNode *parent, const char *name);
const xmlNode *element_next(const xmlNode *node, const char *name);

/* All the text inside, without the white space around it. The caller frees it. */
char *element_text(const xmlNode *node);

/* The same with one space for each run of white space. */
char *element_words(const xmlNode *node);

#endif
