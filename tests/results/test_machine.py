from pmmwm_bench.results import machine


def test_chips_of_one_name_get_different_ids(monkeypatch, tmp_path):
    cpuinfo = tmp_path / "cpuinfo"
    monkeypatch.setattr(machine, "Path", lambda _: cpuinfo)

    def identify(family, model, megahertz):
        cpuinfo.write_text(
            f"cpu family\t: {family}\nmodel\t\t: {model}\nmodel name\t: AMD EPYC\n"
            f"cpu MHz\t\t: {megahertz}\n\n"
        )
        name, description = machine.this_machine.__wrapped__()
        assert description["processor"] == "AMD EPYC"
        return name

    assert identify(25, 1, 2450) == identify(25, 1, 3100)
    assert len({identify(25, 1, 2450), identify(25, 17, 2450), identify(26, 1, 2450)}) == 3


def test_without_cpuinfo_the_architecture_names_the_processor(monkeypatch, tmp_path):
    monkeypatch.setattr(machine, "Path", lambda _: tmp_path / "absent")
    assert machine.this_machine.__wrapped__()[1]["processor"] == machine.platform.machine()
