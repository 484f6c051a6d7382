# shellcheck shell=dash
# modules: tests/modules
# A module that finds the calls by name is refused until it attaches, and then holds the machine.

load size=64M
insmod /modules/api_stranger.ko
contains "$(last_logged 3)" 'shadow_kmalloc: the machine has no users; call shadow_attach() first'
contains "$(last_logged)" 'api_stranger: passed'
ask boot
rmmod api_stranger
contains "$(last_logged)" 'shadow_detach: nobody is attached'

insmod /modules/api_stranger.ko attach=1
contains "$(last_logged)" 'api_stranger: passed'
refused 'Device or resource busy' 'boot\n'
contains "$(cat "$SMM/ctl")" 'in use by 1 other module'
rmmod shadowmm 2>/dev/null && fail "shadowmm was unloaded under its user"
rmmod api_stranger
same "$(ask check boot)" ok
unload
