"""The time that the whole analysis of a large system takes, from its text to its verdict."""

import time

from benchmarks.report import report
from lvapp.exports.record import analysis_record
from lvapp.link import read_link

SEIR = (
    "equations=S'=-beta*S*I/N;E'=beta*S*I/N-sigma*E;I'=sigma*E-gamma*I;R'=gamma*I"
    "&N=1000&beta=0.6&sigma=0.25&gamma=0.2&start=999,0,1,0&duration=150"
)
TILMAN = (
    "equations=N1'=N1*(g1-m);N2'=N2*(g2-m);"
    "A'=a*(S1-A)-c11*N1*g1-c21*N2*g2;B'=a*(S2-B)-c12*N1*g1-c22*N2*g2;"
    "g1=min(r*A/(A+k11),r*B/(B+k12));g2=min(r*A/(A+k21),r*B/(B+k22))"
    "&r=1&m=0.2&a=0.5&S1=12&S2=10&k11=4&k12=12&k21=12&k22=4&c11=0.1&c12=0.3&c21=0.3&c22=0.1"
    "&start=1,1,10,10&duration=30"
)


def ring(*equations, count):
    """Equations for each place in a ring. # is its number, and @ that of the one before."""
    places = [(str(i + 1), str((i - 1) % count + 1)) for i in range(count)]
    return ";".join(e.replace("#", i).replace("@", j) for i, j in places for e in equations)


START = "&start=0.9,0.1,0.8,0.2,0.7,0.3,0.6,0.4&duration=100"
OF_EIGHT = {
    "eight competitors": ring("N#'=N#*(1-N#-a*N@)", count=8) + "&a=0.6",
    "an epidemic in four towns": ring(
        "S#'=m-b*S#*(I#+c*I@)-m*S#", "I#'=b*S#*(I#+c*I@)-(g+m)*I#", count=4
    )
    + "&m=0.02&b=1&c=0.1&g=0.3",
    "predator and prey in four patches": ring(
        "N#'=N#*(1-N#/K)-N#*P#/(1+N#)", "P#'=N#*P#/(1+N#)-m*P#+d*(P@-P#)", count=4
    )
    + "&K=4&m=0.5&d=0.1",
}


def measure():
    analysis_record(read_link(SEIR))  # the first analysis also loads parts of SymPy and SciPy
    for name, link in OF_EIGHT.items():
        began = time.process_time()
        analysis_record(read_link(f"equations={link}{START}"))
        seconds = time.process_time() - began
        yield report(f"Analysis of {name}", f"{seconds:.2f} s", "about 1 s", seconds < 1.5)
