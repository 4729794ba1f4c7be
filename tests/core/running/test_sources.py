import ast

from optci.core.running import sources


def test_every_import_of_the_package_is_followed():
    for file in sources.PACKAGE.rglob("*.py"):
        expected = set()
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                assert not any(alias.name.startswith("optci") for alias in node.names), file
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, file
                place = sources.PACKAGE.parent.joinpath(*node.module.split("."))
                files = [place.with_suffix(".py"), *(place / f"{a.name}.py" for a in node.names)]
                expected |= {one for one in files if one.exists()}
        assert expected <= set(sources._imported_by(file)), file
