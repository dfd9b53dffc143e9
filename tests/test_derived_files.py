from tools.regenerate import derived_files


def test_the_xml_copy_and_the_feature_reference_are_current():
    stale = [path.name for path, content in derived_files().items() if path.read_bytes() != content]
    assert not stale, "run `python -m tools.regenerate`"
