/* What an SRDF says about collisions. */
#ifndef MNP_FORMATS_SRDF_H
#define MNP_FORMATS_SRDF_H

#include "base/status.h"

/* Two links may touch, or after all may not. Without `other`, a link may touch any. */
typedef void mnp_srdf_rule(void *user, const char *link, const char *other, bool allowed);

/* Gives the rules in the order in which later ones overrule earlier ones. */
manip_status mnp_read_srdf(const char *path, mnp_srdf_rule *rule, void *user, manip_error *error);

#endif
