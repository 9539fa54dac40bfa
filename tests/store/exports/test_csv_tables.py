from daemon.queries import substitutes
from tests.ward import day


def test_an_id_that_looks_like_a_formula_stays_text(new_ward):
    ward = new_ward(tables={"people.csv": "id,name\nA,Ada\nB,Ben\n=1+1,Sum\n"}).publish("AB" * 7)
    assert ward.substitutes(6) == "'=1+1"
    assert substitutes.lists(ward.snapshot())[5].people == ("=1+1",)
    ward.tell("absence", "B", first=day(6))
    assert ward.holder(6) == "'=1+1"
