"""Builds ELF, HEX and BIN from the project's sources, a board's folder and its chip's drivers."""

import shutil
import sys
from pathlib import Path

from SCons.Script import AlwaysBuild, Default, DefaultEnvironment

env = DefaultEnvironment()
board = env.BoardConfig()
board_folder = Path(board.manifest_path).parent
firmware = board_folder.parents[1]
chips = [firmware / "chips" / name for name in board.get("build.chips")]

if shutil.which("arm-none-eabi-gcc") is None:
    sys.stderr.write(
        "Error: arm-none-eabi-gcc is not on the PATH; install the Arm GNU toolchain"
        " (Debian: gcc-arm-none-eabi and libnewlib-arm-none-eabi)\n"
    )
    env.Exit(1)

processor = [f"-mcpu={board.get('build.cpu')}", "-mthumb"]
env.Replace(
    AR="arm-none-eabi-ar",
    CC="arm-none-eabi-gcc",
    CXX="arm-none-eabi-g++",
    OBJCOPY="arm-none-eabi-objcopy",
    RANLIB="arm-none-eabi-ranlib",
    SIZETOOL="arm-none-eabi-size",
    SIZECHECKCMD="$SIZETOOL -A -d $SOURCES",
    SIZEPROGREGEXP=r"^(?:\.text|\.ARM\.exidx|\.data)\s+(\d+).*",
    SIZEDATAREGEXP=r"^(?:\.stack|\.noinit|\.data|\.bss)\s+(\d+).*",
    PROGNAME="firmware",
    PROGSUFFIX=".elf",
    LDSCRIPT_PATH=str(board_folder / "memory.ld"),
)
env.Append(
    CCFLAGS=[*processor, "-g", "-ffunction-sections", "-fdata-sections"],
    CPPPATH=[str(folder) for folder in (firmware / "app", board_folder, *chips)],
    LIBPATH=[str(firmware / "chips" / "cortex_m")],
    LINKFLAGS=[*processor, "-nostartfiles", "--specs=nano.specs", "-Wl,--gc-sections"],
)

for folder in (board_folder, *chips):
    objects = f"$BUILD_DIR/{folder.parent.name}/{folder.name}"
    env.Append(PIOBUILDFILES=env.CollectBuildFiles(objects, str(folder)))

elf = env.BuildProgram()
env.Depends(elf, [env["LDSCRIPT_PATH"], str(firmware / "chips" / "cortex_m" / "sections.ld")])
hex_file, bin_file = (
    env.Command(
        f"$BUILD_DIR/firmware.{suffix}",
        elf,
        env.VerboseAction(f"$OBJCOPY -O {layout} $SOURCE $TARGET", "Writing $TARGET"),
    )
    for suffix, layout in (("hex", "ihex"), ("bin", "binary"))
)

env.Replace(
    UPLOADER=str(firmware / "platform" / "builder" / "upload.py"),
    MANIFEST=board.manifest_path,
    UPLOADCMD='"$PYTHONEXE" "$UPLOADER" "$MANIFEST" $SOURCE $UPLOAD_PROTOCOL $UPLOAD_FLAGS',
)
AlwaysBuild(env.Alias("upload", hex_file, env.VerboseAction("$UPLOADCMD", "Uploading $SOURCE")))
Default(hex_file, bin_file)
