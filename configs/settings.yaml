# Sample settings, with their defaults. Copy this to retime/settings.yaml in your configuration
# folder (~/.config on Linux, ~/Library/Application Support on macOS, %AppData% on Windows),
# or name it with --settings. A variable such as RETIME_LANG wins over this file, and a flag
# over both. If you put a community here, let only yourself read the file.

lang: en # or pt-BR
log_level: warn # debug, info, warn or error

timeout: 2s # for one reply from a controller
retries: 2 # of a request that got no reply

# state_dir: /srv/retime # the journal's folder

# snmp_community: "public"
# snmp_write_community: "private" # if writing needs another
