import numpy as np
import pytest

from lvapp.core.integrate.fixed_step import METHODS, fixed_steps
from lvapp.explain.stepping import trial_words
from tests.harness.cases import analyse, typed

LOGISTIC = "model=logistic&r=0.5&K=50&start=1&duration=20"


@pytest.mark.parametrize(("method", "order", "h"), [("euler", 1, 0.1), ("rk4", 4, 0.4)])
def test_the_order_against_the_logistic_curve(method, order, h):
    errors = []
    for step in (h, h / 2):
        trial = analyse(f"{LOGISTIC}&step-method={method}&step-size={step}").trial
        exact = 50 / (1 + 49 * np.exp(-0.5 * trial.times))
        errors.append(abs(trial.points[0] - exact).max())
        assert trial.error == pytest.approx(errors[-1], rel=1e-3)
        assert not trial.failed
        assert np.log2(trial.error / trial.halved_error) == pytest.approx(order, abs=0.1)
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.1)


@pytest.mark.parametrize("h", [0.7, 1.5])
def test_the_gain_from_halving_is_that_of_the_two_errors_that_the_lab_shows(h):
    """On a rotation, n steps of RK4 multiply by the nth power of the Taylor polynomial."""

    def error(step):
        n = np.arange(int(2.9 / step) + 1)
        z = np.polyval([1 / 24, 1 / 6, 1 / 2, 1, 1], 1j * step) ** n - np.exp(1j * step * n)
        return max(abs(z.real).max(), abs(z.imag).max())

    link = "model=custom&equations=x'=-y;y'=x&start=1,0&duration=2.9&step-method=rk4"
    trial = analyse(f"{link}&step-size={h}").trial
    assert (trial.error, trial.halved_error) == pytest.approx((error(h), error(h / 2)), rel=0.01)


@pytest.mark.parametrize(("method", "factor"), [("euler", 0.5), ("rk4", 233 / 384)])
def test_one_step_of_decay_is_the_taylor_polynomial(method, factor):
    system = typed("x'=-x", "0,1").system
    assert fixed_steps(system, METHODS[method], np.ones(1), 0.5, 1)[0, 1] == pytest.approx(factor)


@pytest.mark.parametrize(("method", "limit"), [("euler", 2), ("rk4", 2.785)])
def test_beyond_its_limit_of_stability_the_method_is_blamed(method, limit):
    link = f"model=logistic&K=50&start=49&duration=40&step-method={method}&step-size=1"
    assert not analyse(f"{link}&r={0.98 * limit}").trial.failed
    trial = analyse(f"{link}&r={1.02 * limit}").trial
    assert trial.failed
    assert "method’s failure" in trial_words(trial)[0]


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("r1=3&r2=3&start=10,10&step-size=3", "break down"),
        ("start=10,10&step-size=1000", "longer than the whole run"),
        ("start=10,10&step-size=0.001&step-method=rk4", "too small to measure"),
        ("start=0,0&step-size=1", "too small to measure"),
        ("model=predator-prey&start=10,5&step-size=0.1", "method’s failure"),
        ("model=custom&equations=x'=-sqrt(x)&start=1&duration=1.9&step-size=1.5", "failure"),
    ],
)
def test_what_is_said_at_the_extremes(link, words):
    assert words in " ".join(trial_words(analyse(link).trial))


def test_no_error_is_measured_at_the_very_blow_up():
    """1/(1 − t) is 10 at the last step before it."""
    trial = analyse("model=custom&equations=x'=x^2&start=1&duration=2&step-size=0.1").trial
    assert trial.times[-1] == pytest.approx(0.9)
    assert trial.error == pytest.approx(10 - trial.points[0, -1])
    assert "blows up" in trial_words(trial)[-1]


@pytest.mark.parametrize(("start", "smooth"), [(0, False), (1.5, True)])
def test_the_order_is_promised_only_away_from_a_corner(start, smooth):
    link = f"equations=x'=abs(x-1)+1&start={start}&duration=2&step-method=rk4&step-size=0.1"
    assert ("tends to 16" in trial_words(analyse(f"model=custom&{link}").trial)[-1]) == smooth


@pytest.mark.slow
def test_chaos_is_not_blamed_on_the_method():
    lorenz = "model=custom&equations=x'=10(y-x);y'=x(28-z)-y;z'=x*y-8z/3&start=1,1,1&duration=40"
    trial = analyse(f"{lorenz}&step-method=rk4&step-size=0.01").trial
    assert (trial.strays, trial.failed) == (True, False)
    assert "in chaos" in trial_words(trial)[0]
    assert analyse(f"{lorenz}&step-method=euler&step-size=0.1").trial.failed
