"""One line per figure."""


def report(what, measured, target="", holds=None):
    verdict = {None: "", True: "holds", False: "MISSED"}[holds if holds is None else bool(holds)]
    print(f"{what:<52}{measured:>18}   {target:<24}{verdict}", flush=True)
    return holds is None or bool(holds)
