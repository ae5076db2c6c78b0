"""Made-up projects, and a login for each role. The logins work in demo mode alone."""

PASSWORD = "firedamp-demo"
LOGINS = [
    ("Operator", "operator", PASSWORD),
    ("Administrator", "administrator", PASSWORD),
    ("Plant manager", "plant-manager", PASSWORD),
    ("Project manager", "project-manager", PASSWORD),
    ("Verifier", "verifier", PASSWORD),
]
