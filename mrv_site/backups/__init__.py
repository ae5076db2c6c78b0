"""Backups: the database and the stored files of one instance, together in one ZIP archive.

    manifest.json        what is inside, with the SHA-256 of every other member
    tables/NAME.tsv      one table, in the text format of PostgreSQL's COPY
    files/NAME           one stored file, under its name in Django's storage

An archive holds rows but no SQL. The tables are rebuilt from the migrations that the manifest
lists, so neither side needs pg_dump, and the two may run different versions of PostgreSQL.
"""
