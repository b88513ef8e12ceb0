"""Small paper files about Lam's geometric process."""

from cases import EXAMPLES

from wearout.validation import validate

SYMBOLS = r"""
[symbols]
'\lambda' = "operating.distribution.mean"
'\mu' = "repair.distribution.mean"
a = "operating.trend.ratio"
b = "repair.trend.ratio"
'\lambda_n' = "lam"
'\mu_n' = "mu"
F_n = "F"
G_n = "G"
X_n = "X"
Y_n = "Y"
L_n = "L"
M_n = "M"
c_p = "cp"
"""
UP, DOWN = r"\lambda\sum_{k=1}^N\frac{1}{a^{k-1}}", r"\mu\sum_{k=1}^{N-1}\frac{1}{b^{k-1}}"
LAM = rf"C(N)=\frac{{c{DOWN}-r{UP}+R+c_p\tau}}{{{UP}+{DOWN}+\tau}}"


def claim(latex=None, keys="", id="eq-1"):
    return f'[[claims]]\nid = "{id}"\n' + (f"latex = '''{latex}'''\n" if latex else "") + keys + "\n"


def written(folder, *claims, top='scenario = "lam.toml"\nmost_n = 4', symbols=SYMBOLS):
    (folder / "lam.toml").write_text((EXAMPLES / "lam/system.toml").read_text())
    path = folder / "paper.toml"
    path.write_text(f"suggest = false\n{top}\n{symbols}\n{''.join(claims)}", encoding="utf-8")
    return path


def findings(folder, *claims, **options):
    report = validate(written(folder, *claims, **options), threads=1)
    assert report.engines_agree
    return report.claims
