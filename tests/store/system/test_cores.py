import pytest

from store.system.cores import cores_by_quota


@pytest.mark.parametrize(
    ("above", "own", "cores"),
    [("max", "max", None), ("max", "150000", 2), ("100000", "400000", 1), ("max", "20000", 1)],
)
def test_the_tightest_quota_is_rounded_up_to_whole_cores(tmp_path, above, own, cores):
    group = tmp_path / "sys/fs/cgroup/system.slice/rosterd@ward.service"
    group.mkdir(parents=True)
    (group / "cpu.max").write_text(f"{own} 100000\n")
    (group.parent / "cpu.max").write_text(f"{above} 100000\n")
    (tmp_path / "proc/self").mkdir(parents=True)
    (tmp_path / "proc/self/cgroup").write_text("0::/system.slice/rosterd@ward.service\n")
    assert cores_by_quota(tmp_path) == cores


def test_a_machine_without_control_groups_has_no_quota(tmp_path):
    assert cores_by_quota(tmp_path) is None
