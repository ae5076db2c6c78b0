"""Faults in the declarations that the flaring tool and the 2026 factors brought."""

import pytest

from projects.methodologies import MethodologyError, catalogue


@pytest.mark.parametrize(
    ("base", "change", "fault"),
    [
        ("acm0008-tool06", 'inputs.flame.in_interval = "mean"', "A signal must be on throughout"),
        ("acm0008-tool06", 'duties.flare_test.asset_when = "slip > 0"', "not about slip"),
        ("acm0008-tool06", "duties.training.asset_when = 'flare_type'", "Unknown symbol"),
        ("emep-1b1b-2026", "equations.E_ovens.when = \"pollutant == 'TPS'\"", "pollutant “TPS”"),
        ("emep-1b1b-2026", 'pollutants.Pb.shown_unit = "gramm"', "Pb: "),
    ],
)
def test_a_fault_is_named(tmp_path, base, change, fault):
    path = tmp_path / "own.toml"
    path.write_text(f'based_on = "{base}"\nkey = "own"\nversion = "1"\n{change}')
    with pytest.raises(MethodologyError, match=fault):
        catalogue.load(path)
