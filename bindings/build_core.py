"""Describes the C extension to cffi. `setup.py` runs this from the project's root."""

import os
from pathlib import Path

from cffi import FFI

CORE = Path("firmware/core")
BINDINGS = Path("bindings")

# The compiler checks each declaration against the real header and fills in every "...".
DECLARATIONS = """
#define SHK_ASYSTOLE_UV ...
#define SHK_ASYSTOLE_LEAST_UV ...
#define SHK_ASYSTOLE_MOST_UV ...
#define SHK_PROBE_STAGES ...
#define SHK_PROBE_VALUES ...
typedef enum { SHK_OK, SHK_BAD_CONFIG, SHK_BAD_MODEL, ... } shk_status;
typedef enum { SHK_METHOD_ADVISOR, SHK_METHOD_RULES, SHK_METHOD_NET, ... } shk_method;
typedef struct shk_model shk_model;
typedef struct {
    const shk_model *model;
    int16_t rail_low_uv, rail_high_uv;
    uint8_t method, mains_hz;
    ...;
} shk_config;
typedef struct {
    uint8_t advice, reason;
    int16_t score;
    uint16_t count1, count2, count3, rate_bpm, amplitude_uv;
} shk_result;
typedef struct { ...; } shk_detector;
typedef struct { ...; } shk_input;

shk_config shk_default_config(void);
shk_status shk_init(shk_detector *, const shk_config *);
void shk_reset(shk_detector *);
bool shk_conclude(const shk_detector *, shk_result *);
void shk_mark(shk_detector *, unsigned);
bool shk_shock_stands(const shk_detector *);
shk_status shk_self_check(shk_detector *);
shk_status shk_set_asystole(shk_detector *, unsigned);
shk_status shk_input_init(shk_input *, unsigned, int32_t, int32_t);
const char *shk_probe_name(unsigned);
"""

# Link-time optimisation lets the loops of batch.c take shk_push in.
OPTIMISE = (
    [] if os.name == "nt" else ["-O3", "-flto", "-fno-tree-slp-vectorize", "-fvisibility=hidden"]
)


def _files(*patterns: str) -> list[str]:
    folders = (CORE / "src", CORE / "include", BINDINGS)
    return sorted(p.as_posix() for f in folders for pattern in patterns for p in f.glob(pattern))


builder = FFI()
builder.cdef(DECLARATIONS + (BINDINGS / "batch.h").read_text(encoding="utf-8"))
builder.cdef((BINDINGS / "cycle_loops.h").read_text(encoding="utf-8"))
builder.set_source(
    "shockable_bindings._core",
    '#include "shockable_probe.h"\n#include "batch.h"\n'
    '#include "shockable_input.h"\n#include "cycle_loops.h"',
    sources=_files("*.c"),
    depends=_files("*.h", "build_core.py"),
    include_dirs=[str(CORE / "include"), str(CORE / "src"), str(BINDINGS)],
    define_macros=[("SHK_BINDINGS", None)],
    extra_compile_args=OPTIMISE,
    extra_link_args=OPTIMISE,
)
