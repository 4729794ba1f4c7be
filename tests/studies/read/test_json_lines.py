import optci


def test_cells_are_found_by_their_keys_in_any_order(tmp_path):
    path = tmp_path / "studies.jsonl"
    path.write_text('{"x": 7, "n": 9, "y": 1, "m": 6}\n\n{"m": 8, "y": 2, "n": 5, "x": 3}\n')
    found = optci.batch(path, method="newcombe")
    assert found[list("xnym")].to_numpy().tolist() == [[7, 9, 1, 6], [3, 5, 2, 8]]
