name: shockable
build:
  cmake: zephyr
  kconfig: zephyr/Kconfig
