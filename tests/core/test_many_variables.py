"""Four to eight variables: equilibria, eigenvalues, continua, and the words for them."""

from fractions import Fraction
from urllib.parse import quote

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from lvapp.analysis import Analysis
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.integer_algebra import determinant, independent, solve
from lvapp.core.equilibria.stability import Kind, classify
from lvapp.core.tolerances import Accuracy
from lvapp.core.trajectories import run_starts
from lvapp.explain.steps import worked_steps
from lvapp.explain.verdict import verdict_of
from lvapp.link import read_link
from lvapp.models.symbolic import _derivative_by, derived
from lvapp.models.system import over_one_denominator
from lvapp.teaching.outcomes import Guess, choices
from lvapp.teaching.quiz import feedback
from lvapp.view.first_values import first_values

SEIR = "S'=-b*S*I/N;E'=b*S*I/N-s*E;I'=s*E-g*I;R'=g*I"
WITH_BIRTHS = "S'=m*N-b*S*I/N-m*S;E'=b*S*I/N-(s+m)*E;I'=s*E-(g+m)*I;R'=g*I-m*R"
GROWTH = [f"min(r*A/(A+k{i}1),r*B/(B+k{i}2))" for i in (1, 2)]
TILMAN = (
    "N1'=N1*({0}-m);N2'=N2*({1}-m);A'=a*(S1-A)-c11*N1*{0}-c21*N2*{1};"
    "B'=a*(S2-B)-c12*N1*{0}-c22*N2*{1}"
).format(*GROWTH)
EIGHT = range(1, 9)
CHAIN = "x1'=1-k*x1;" + ";".join(f"x{i}'=k*x{i - 1}-k*x{i}" for i in EIGHT[1:])


def analysis_of(equations, rest="", **values):
    given = "".join(f"&{name}={quote(repr(float(n)))}" for name, n in values.items())
    return Analysis(read_link(f"equations={quote(equations)}{given}&{rest}".rstrip("&")))


def at(equilibria, point):
    (found,) = [e for e in equilibria.known if np.allclose(e.point, point, rtol=1e-7, atol=0)]
    return found


def steps_of(analysis):
    return {
        section.title: " ".join(
            f"{line.words} {math.text if (math := getattr(line, 'math', None)) else ''}"
            for line in section.lines
        )
        for section in worked_steps(analysis)
    }


@pytest.mark.parametrize("size", EIGHT)
def test_whole_numbers_are_solved_exactly(size):
    random = np.random.RandomState(size)
    for _ in range(8):
        matrix, right = random.randint(-1, 2, (size, size)), random.randint(-5, 6, size)
        rows = matrix.tolist()
        assert determinant(rows) == round(np.linalg.det(matrix))
        assert len(independent(rows)) == np.linalg.matrix_rank(matrix)
        if found := solve(rows, right.tolist()):
            assert (matrix @ found[0] == right * found[1]).all()
        assert bool(found) == bool(determinant(rows))


@pytest.mark.parametrize("size", range(3, 9))
def test_a_defective_eigenvalue_is_not_split_by_rounding(size):
    jordan = np.eye(size, k=1) - 0.7 * np.eye(size)
    turn = np.linalg.qr(np.random.RandomState(size).normal(size=(size, size)))[0]
    kind, values = classify(*over_one_denominator((turn @ jordan @ turn.T).tolist()), noise=1e-11)
    assert kind is Kind.STABLE
    assert values == pytest.approx([-0.7] * size, abs=1e-12)
    assert not any(z.imag for z in values)


def test_slow_eigenvalues_of_a_stiff_system_stay_apart():
    wanted = [2e-7, -1e-7, -1.0, -1.0001, -50.0]
    turn = np.linalg.qr(np.random.RandomState(0).normal(size=(5, 5)))[0]
    kind, values = classify(*over_one_denominator((turn @ np.diag(wanted) @ turn.T).tolist()))
    assert kind is Kind.SADDLE
    assert values == pytest.approx(wanted, rel=1e-6)


def test_an_exactly_imaginary_pair_is_a_border():
    # The companion matrix of (λ² + 2)(λ + 1)(λ + 3) = λ⁴ + 4λ³ + 5λ² + 8λ + 6.
    rows = [[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [-6, -8, -5, -4]]
    assert classify(rows)[0] is Kind.NON_HYPERBOLIC
    rows[3][0] += Fraction(1, 10**9)
    assert classify(*over_one_denominator(rows))[0] is Kind.STABLE


def test_derivatives_are_those_of_sympy():
    model = analysis_of(
        "x'=x^y*sin(x*y)/(1+y^2)-max(x,2*y);y'=sqrt(abs(x-y))*exp(-y)-ln(x)"
    ).scenario.model
    found = derived(model)
    for state in found.states:
        assert [*map(_derivative_by(state), found.rates)] == [
            sympy.diff(rate, state) for rate in found.rates
        ]


@pytest.mark.parametrize("seed", range(12))
def test_an_epidemic_has_both_its_states_in_any_units(seed):
    random = np.random.RandomState(seed)
    size, time, r0 = 10 ** random.uniform([0, -2, 0.01], [9, 3, 1.3])
    m, s, g = time * 10 ** random.uniform([-5, -1, -1], [-1, 0, 0])
    b = r0 * (s + m) * (g + m) / s
    found = analysis_of(WITH_BIRTHS, N=size, m=m, s=s, g=g, b=b).equilibria
    exposed = m * size * (1 - 1 / r0) / (s + m)
    ill = exposed * s / (g + m)
    assert at(found, [size, 0, 0, 0]).kind is Kind.SADDLE
    assert at(found, [size / r0, exposed, ill, ill * g / m]).kind is Kind.STABLE


@pytest.mark.parametrize("seed", range(12))
def test_two_consumers_have_their_states_in_any_units(seed):
    random = np.random.RandomState(seed)
    units, number = 10 ** random.uniform(-5, 5, 2), 10 ** random.uniform(-5, 5)
    k = np.array([[4, 12], [12, 4]]) * random.uniform(0.7, 1.4, (2, 2)) * units
    c = np.array([[1, 3], [3, 1]]) * random.uniform(0.7, 1.4, (2, 2)) * units / number
    # With r = 1 and m = a = 0.2, growth stops at k/4. The supply is made for a known mixture.
    least, mixture = k / 4, number * random.uniform(1, 3, 2)
    supply = least.max(axis=0) + mixture @ c
    values = {
        f"{name}{i + 1}{j + 1}": table[i, j]
        for name, table in (("k", k), ("c", c))
        for i, j in np.ndindex(2, 2)
    }
    found = analysis_of(TILMAN, r=1, m=0.2, a=0.2, S1=supply[0], S2=supply[1], **values).equilibria
    assert at(found, [*mixture, *least.max(axis=0)]).kind is Kind.STABLE
    assert at(found, [0, 0, *supply]).kind is Kind.SADDLE
    for i, alone in enumerate(((supply - least) / c).min(axis=1)):
        assert at(found, [*alone * np.eye(2)[i], *(supply - alone * c[i])]).kind is Kind.SADDLE


def test_eight_weak_competitors_have_all_256_equilibria():
    rates = (
        f"N{i}'=N{i}*(1-" + "-".join(f"{1 if i == j else 0.25}*N{j}" for j in EIGHT) + ")"
        for i in EIGHT
    )
    found = analysis_of(";".join(rates)).equilibria
    assert len(found.known) == 256
    (stable,) = [e for e in found.known if e.stable]
    assert stable.point == (4 / 11,) * 8
    assert stable.eigenvalues == pytest.approx([-3 / 11] * 7 + [-1])


def test_neutral_species_rest_on_a_simplex():
    rates = (f"N{i}'=N{i}*(1-N1-N2-N3-N4-N5)" for i in range(1, 6))
    (simplex,) = analysis_of(";".join(rates), "only-populations=1").equilibria.continua
    assert simplex.dimension == 4
    assert np.array_equal(simplex.ends, np.eye(5))


def test_an_epidemic_without_births_ends_at_its_final_size():
    analysis = analysis_of(SEIR, "start=999,0,1,0&duration=30", N=1000, b=0.6, s=0.25, g=0.2)
    (surface,) = analysis.equilibria.continua
    assert (surface.dimension, surface.absent, analysis.equilibria.known) == (2, (1, 2), ())
    left = brentq(lambda s: np.log(s / 999) + 3 * (1 - s / 1000), 1, 300)
    assert verdict_of(analysis).reason == (
        "R₀ = 3 > 1. The infection spreads while S is above 333.3, and then dies out. "
        f"That leaves S = {left:.3g} never infected."
    )


def test_a_reaction_settles_where_its_totals_allow():
    analysis = analysis_of("A'=C*D-2*A*B;B'=C*D-2*A*B;C'=2*A*B-C*D;D'=2*A*B-C*D", "start=1,2,0,0")
    made = 3 - 5**0.5  # 2(1 − x)(2 − x) = x²
    assert at(analysis.at_totals, [1 - made, 2 - made, made, made]).attracts
    assert [one.dimension for one in analysis.equilibria.continua] == [3]


def test_only_an_exhaustive_search_counts_for_certain():
    chain = analysis_of(CHAIN, k=0.3)
    assert "missed" not in verdict_of(chain).method
    assert "λ = −0.3 (8 times)" in steps_of(chain)["Stability"]
    epidemic = analysis_of(WITH_BIRTHS, N=1, m=0.02, b=2, s=1, g=0.5)
    assert "some may be missed" in verdict_of(epidemic).method
    assert "not exhaustive" in steps_of(epidemic)["Equilibria"]


def test_the_end_of_a_start_is_found_even_if_the_guesses_missed_it():
    found = analysis_of("a'=1-a^3;b'=a-b;c'=b-c;d'=c-d").equilibria
    blind = Equilibria(found.model, found.values, ((2.0, 0, 0, 0),), found.system)
    (trajectory,) = run_starts(blind, 80, (), Accuracy.PICTURE).trajectories()
    assert trajectory.destination.point == pytest.approx((1, 1, 1, 1))


def test_two_beats_at_once_are_not_called_closed_orbits():
    assert not analysis_of("x'=u;u'=-2*x+y;y'=v;v'=x-2*y", "start=1,0,0,0").long_run.closed


def test_survivors_of_many_quotas_settle_without_the_lost():
    rates = ";".join(f"N{i}'=N{i}*(1-N{i})" for i in range(1, 6))
    quotas = "&".join(f"quota-{i}={0.3 if i < 3 else 0.16}" for i in range(1, 6))
    analysis = analysis_of(rates, f"only-populations=1&{quotas}&start=1,1,1,1,1&duration=100")
    wanted = pytest.approx((0, 0, 0.8, 0.8, 0.8))  # N(1 − N) = 0.16, and 0.3 is beyond ¼
    assert wanted in [e.point for e in analysis.equilibria.remnants]
    assert analysis.trajectories[0].destination.point == wanted


def test_first_values_let_a_consumer_live():
    model = analysis_of(TILMAN).scenario.model
    found = Equilibria.of(model, first_values(model, {}))
    assert any(e.stable and min(e.point) >= 0 < max(e.point[:2]) for e in found.known)


def test_a_quiz_offers_the_outcomes_of_many_species():
    rates = ";".join(f"N{i}'=N{i}*({1 if i < 4 else -1}-N{i})" for i in range(1, 5))
    analysis = analysis_of(rates, "only-populations=1&start=2,2,2,2")
    assert choices(analysis)[Guess.COEXISTENCE] == "All four settle"
    assert feedback(analysis, "exclusion").right


def test_a_quiz_on_a_seasonal_population_can_be_answered():
    analysis = analysis_of("N'=2*N*(1-N/(100+30*cos(2*pi*t)))", "start=10&duration=30")
    assert feedback(analysis, "cycles").right
    assert feedback(analysis, "settles").right is False


def test_floquet_exponents_of_a_seasonal_epidemic():
    analysis = analysis_of(
        WITH_BIRTHS.replace("b*", "b*(1+0.5*cos(2*pi*t))*"), N=1, m=0.02, b=1250, s=45, g=73
    )

    def linear(t, v):
        return np.array([[-45.02, 1250 * (1 + 0.5 * np.cos(2 * np.pi * t))], [45, -73.02]]) @ v

    first, second = solve_ivp(linear, (0, 2), [1, 1], t_eval=[1, 2], rtol=1e-9).y[0]
    free = at(analysis.equilibria, [1, 0, 0, 0])
    assert free.floquet
    assert free.eigenvalues[0] == pytest.approx(np.log(second / first), rel=1e-5)


def test_a_state_at_rest_in_summer_alone_is_no_constant_solution():
    analysis = analysis_of("x'=x*(min(1+sin(t),3-x)-0.5)")
    assert 2.5 not in [e.point[0] for e in analysis.equilibria.known]


def test_steps_with_time_name_no_equilibria_that_do_not_exist():
    steps = steps_of(analysis_of("x'=cos(t)-x", "start=1"))
    assert list(steps) == [
        "The equations",
        "The rates change with t",
        "Periodic responses",
        "Conclusion",
    ]
    assert "0.5 → 0.5" in steps["Periodic responses"]  # (cos t + sin t)/2
    steps = steps_of(analysis_of("N'=(2+cos(t))*N*(1-N)"))
    assert "Floquet exponents are λ = −2" in steps["Constant solutions"]


@pytest.mark.parametrize(
    ("equations", "rest", "words"),
    [
        # Uptake is below 1 at any supply, so a dilution of 1.2 washes N out.
        ("R'=1.2*(5+sin(t)-R)-R*N/(1+R);N'=N*(R/(1+R)-1.2)", "start=1,1", "N dies out."),
        ("N'=N*(1-N)*(1+0.5*sin(t))", "only-populations=1&quota-1=1&start=1", "N runs low"),
        (
            "S'=-(2+cos(t))*S*I;I'=(2+cos(t))*S*I-I",
            "start=1,0.1",
            "with I = 0 is a constant solution.",
        ),
    ],
)
def test_a_forced_verdict_says_what_dies_out(equations, rest, words):
    assert words in verdict_of(analysis_of(equations, rest)).reason
