"""Project folders: a project.toml and the logger files that it names."""
