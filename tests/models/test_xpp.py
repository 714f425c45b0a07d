"""XPPAUT's model files, which are compared with formulas and with XPPAUT itself."""

import random
from urllib.parse import quote

import numpy as np
import pytest

from lvapp.analysis import Analysis
from lvapp.equations import read
from lvapp.equations.xpp import is_xpp
from lvapp.errors import InputError
from lvapp.link import read_link, write_link
from lvapp.models.quantities import quantity_of
from lvapp.models.starts import time_of
from lvapp.models.structure import system_of
from lvapp.page.switching import with_equations
from tests.harness.xppaut import last_row

GRAZERS = """# Grass and grazers; with a season
PAR r=1.2, K=10  gca=.4
p a=2,ax=0.1
number half=3
!rk=r/k
eat(u,h)=GCA*u/(h+u)
season(t)=1+ax*sin(2*PI*t)
cull=if(x>4&t>=1|t>2.5)then(0.2*x)else(0)
dX/dt=r*x*season(T)-rk*x^2-eat(x,half)*y-\\
  cull
y'=eat(x,half)*y/a-ax*y+heav(t-2)*.1
aux total=x+y
init x=5
Y(0)=1e0
b x-x'
set wet {r=2}
" {r=0} no growth
@ TOTAL=3,dt=.0002, xlo=0,maxstor=20000
done
global 1 x {x=0} is after the end
"""
CHAIN = "par k=.5\nx0=1\nx[1..4]'=[j]*k*(x[j-1]-x[j])\ninit x[2..3]=2\n@ total=2\nd\n"
BLOCK = "%[1..2]\nu[j]'=v[j]\nv[j]'=-[j]*u[j]\ninit u[j]=1\n%\n@ total=2,dt=.01\ndone\n"
LATE = "x'=t*y\ny'=-x/t\ninit x=1,y=2\n@ t0=2,total=1,dt=.01\n"


def opened(text, more=""):
    return read_link(f"equations={quote(text)}{more}")


def rates(scenario, point):
    return system_of(scenario.model, scenario.values).rates(np.array([point], float).T)[:, 0]


@pytest.mark.slow
@pytest.mark.parametrize("text", [GRAZERS, CHAIN, BLOCK, LATE])
def test_a_file_ends_where_it_does_in_xppaut(text, tmp_path):
    scenario = read_link(write_link(opened(text)))
    end = [scenario.duration, *Analysis(scenario).trajectories[0].solution.end]
    row = last_row(text.replace("set wet", "#"), tmp_path)  # or XPPAUT would run that set
    assert end == pytest.approx(row[: len(end)], rel=1e-4)


def test_what_a_file_states_becomes_the_scenario():
    scenario = opened(GRAZERS)
    model = scenario.model
    values = dict(zip((p.name for p in model.parameters), scenario.values, strict=True))
    assert values == {"r": 1.2, "K": 10, "gca": 0.4, "a": 2, "ax": 0.1}
    assert (scenario.starts, scenario.duration) == (((5, 1),), 3)
    assert quantity_of(model, "total").at(scenario.values, np.array([[2.0], [3.0]])) == [5]
    assert "passed over: boundary conditions, set, dt, xlo, maxstor." in " ".join(model.notes)
    assert time_of(opened(LATE).starts[0]) == 2


def test_the_links_own_keys_win_in_any_letter_case():
    scenario = opened("par Rate=1\nx'=RATE\ninit x=1\n@ total=5", "&rate=3&duration=2")
    assert (scenario.values, scenario.duration) == ((3,), 2)


def test_a_link_may_have_semicolons_between_the_lines():
    assert opened("par a=2;x'=-a*x;init x=1;@ total=4;done") == opened(
        "par a=2\nx'=-a*x\ninit x=1\n@ total=4"
    )


def test_an_untidy_file_is_the_same_as_a_clean_one():
    remarks = "#  Größe; x'=5 \\ par q=1 (* 100%\n" * 300
    untidy = "\ufeff" + (remarks + GRAZERS).replace(" ", " \t").replace("\n", "\r\n")
    home = read_link("")
    assert with_equations(home, untidy) == with_equations(home, GRAZERS)
    assert with_equations(home, GRAZERS.replace("\n", "\r")) == with_equations(home, GRAZERS)


def test_a_file_replaces_the_duration_and_the_experiment():
    before = read_link("equations=x'=-x&start=3&duration=7&effort-1=1&run-events=1,1,*2")
    after = with_equations(before, "x'=-x\n@ total=50")
    assert (after.starts, after.duration, after.events, after.values) == (((0,),), 50, (), ())


def random_formula(chance, depth):
    if not depth:
        return chance.choice(["a", "B", "zero", "x", "2", "1", ".5"])

    def part():
        return random_formula(chance, chance.randrange(depth))

    return chance.choice(
        [
            lambda: part() + chance.choice([*"+-*&|<>", "<=", ">=", "=="]) + part(),
            lambda: f"{part()}{chance.choice('+-*')}{part()}{chance.choice('+-*<&|')}{part()}",
            lambda: f"(-{part()})",
            lambda: f"({part()})^2^2",
            lambda: f"{chance.choice(['heav', 'sign', 'abs', 'SIN'])}({part()})",
            lambda: f"(not({part()}))",
            lambda: f"if({part()})then({part()})else({part()})",
            lambda: f"max({part()},{part()})",
        ]
    )()


@pytest.mark.slow
def test_random_formulas_have_the_values_that_xppaut_gives_them(tmp_path):
    chance, head = random.Random(1), "par a=2,b=-1,zero=0\ninit x=1\n"
    formulas = [random_formula(chance, 2) for _ in range(150)]
    outputs = "".join(f"aux q{i}={formula}\n" for i, formula in enumerate(formulas))
    expected = last_row(f"{head}x'=0\n{outputs}@ total=.05\ndone\n", tmp_path)[2:]
    for formula, value in zip(formulas, expected, strict=True):
        found = rates(opened(f"{head}x'={formula}"), [1])
        assert found == pytest.approx([value], abs=1e-6, rel=1e-6), formula


@pytest.mark.parametrize(
    ("formula", "x", "value"),
    [
        ("if(x>0)then(sqrt(x))else(3)", -4, 3),
        ("if(x>0)then(sqrt(x))else(3)", 4, 2),
        ("if(x>0)then(1/x+ln(x)+x^1.5)else(3)", 0, 3),
        ("if(x!=2)then(1)else(5)", 2, 5),
        ("heav(x)", 0, 1),
        ("2^x^2", 3, 64),
        ("-x^2", 3, -9),
        ("log(x)", np.e, 1),
    ],
)
def test_formulas_mean_what_they_do_in_xppaut(formula, x, value):
    assert rates(opened(f"x'={formula}\ndone"), [x]) == pytest.approx([value])


WORDS = """a ax xa e ee gca x2 k_1 k1 xdot dxdt dx dt vprime dot_x step power pmax kexp sinx
gamma betax lambda scale end and _b v_ g_k_max v1a kt at mx Na tau x0 t0 y0 d f np p u arg xnew
init0 state sec heavy time"""


@pytest.mark.parametrize("seed", range(60))
def test_any_name_is_one_name_in_any_role(seed):
    v, w, p, q, r, part, f, arg, shown = random.Random(seed).sample(WORDS.split(), 9)
    text = (
        f"par {p}=2,{q}=3,{r}=5\n{part}={q}*{v}\n{f}({arg})={arg}^2+{r}\n"
        f"{v}'={p}^2*{w}-{part}\n{w}'={f}({w}+x)*{r}/{q}\nx'={p}*(x)\naux {shown}={v}+{r}\ndone"
    )
    first = opened(text)
    edited = with_equations(first, first.model.equations.replace("; ", "\n"))
    for scenario in (first, read_link(write_link(first)), edited):
        assert sorted(scenario.values) == [2, 3, 5]
        assert rates(scenario, [7, 11, 1]) == pytest.approx([44 - 21, 149 * 5 / 3, 2])
        assert len(scenario.model.reading.parts) >= 2


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("y'=delay(y,1)", "delay"),
        ("global 1 x-1 {x=0;y=1}", "global"),
        ("wiener w", "wiener"),
        ("markov z 2", "markov"),
        ("table f f.tab", "table"),
        ("volt u=1", "volterra"),
        ("u(t)=int{exp(-t)#u}", "Volterra"),
        ("0=x+y", "algebraic"),
        ("y'=ran(1)", "ran"),
        ("y'=mod(t,2)", "function mod"),
        ("@ dt=-.1", "negative dt"),
        ("#include more.ode", "#include"),
        ("y'=2x", "needs a \\*"),
        ("y'=ay", "ay is not declared"),
        ("par A=2", "takes it for a"),
        ("par c=1/2", "plain number"),
        ("init z=1", "z has no equation"),
        ("y[1..99]'=0", "array"),
        ("y'=1e20", "a number must be"),
        ("y'=" + "(" * 99 + "x" + ")" * 99, "too deeply"),
        ("y'=" + "if(" * 20 + "x" + ")then(x)else(1/x)" * 20, "too long"),
    ],
)
def test_what_is_not_supported_is_refused_by_name_at_its_line(line, named):
    text = f"# one; two\n\npar a=1\nx'=-a*x\n{line}\ndone"
    with pytest.raises(InputError, match=f"line 5, .*{named}") as error:
        read(text)
    assert text[slice(*error.value.place)] == line


@pytest.mark.parametrize(
    "text",
    [
        "p x' = -x",
        "n x = y'",
        "x' = ax # par a=1",
        "x' = -x\n% done",
        'def f(t, y):\n    """\n    params a=1\n    """\n    global a\n    dydt = a*y',
        "p = 1; n = 2; i = 3; x' = p + n + i",
        "table 1: x' = -x",
    ],
)
def test_typed_equations_are_not_taken_for_a_file(text):
    assert not is_xpp(text)
    assert read(text).duration is None
