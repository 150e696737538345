/* Which method a detector runs. A build that has only one kind need not ask. */
#ifndef SHK_METHOD_H
#define SHK_METHOD_H

#include "arithmetic.h"

/* For a configuration that shk_init has accepted. */
SHK_INLINE bool shk_runs_rules(const shk_config *config)
{
#if defined(SHK_RULES_ONLY)
    (void)config;
    return true;
#elif defined(SHK_NO_RULES)
    (void)config;
    return false;
#else
    return config->method == SHK_METHOD_RULES;
#endif
}

#endif
