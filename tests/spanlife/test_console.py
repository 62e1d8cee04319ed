from spanlife.runtime import console


def test_a_log_gets_the_count_of_a_long_step_every_few_seconds(monkeypatch, capsys):
    now = [0.0]
    monkeypatch.setattr(console, "monotonic", lambda: now[0])
    with console.progress_bars() as bars:
        count = bars("Screening")
        for done in range(1, 7):
            now[0] += 2
            count(1000 * done, 6000)
    lines = ["Screening ...", "Screening: 3,000 of 6,000 ...", "Screening: 6,000 of 6,000 ..."]
    assert capsys.readouterr().err.splitlines() == lines
