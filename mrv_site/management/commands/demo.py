from django.core.management import call_command

from mrv_site.paths import data_dir

from . import serve


class Command(serve.Command):
    help = "Serve made-up example projects, with a login for each role."

    def prepare(self) -> list[str]:
        from mrv_site.demo import LOGINS

        loaded = data_dir() / "examples-loaded"
        if not loaded.exists():
            self.stderr.write("Loading the example projects (first start only)…", style_func=str)
            call_command("load_demo", stdout=self.stderr)
            loaded.touch()
        return ["", *_table([("Role", "Username", "Password"), *LOGINS])]


def _table(rows: list[tuple[str, str, str]]) -> list[str]:
    role_width, name_width = (max(len(str(row[column])) for row in rows) for column in (0, 1))
    return [
        f"  {role!s:<{role_width}}   {name:<{name_width}}   {password}"
        for role, name, password in rows
    ]
