import zoneinfo

# With no folders to search, `zoneinfo` takes its rules from the `tzdata` package on every machine.
zoneinfo.reset_tzpath(())
zoneinfo.ZoneInfo.clear_cache()
