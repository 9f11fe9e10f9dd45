import re

import pytest

from fishbook.book.reference import studies_markdown
from fishbook.studies.methods import METHOD_NAMES, find_method


@pytest.fixture(scope="module")
def sections():
    parts = re.split(r"(?m)^## (.*)$", studies_markdown())
    return dict(zip(parts[1::2], parts[2::2], strict=True))


@pytest.mark.parametrize("name", METHOD_NAMES)
def test_every_setting_and_column_is_listed_with_a_short_default(sections, name):
    method, text = find_method(name), sections[name] + sections["Every method"]
    schema = method.settings.model_json_schema()
    settings = {
        key for part in (schema, *schema.get("$defs", {}).values()) for key in part.get("properties", ())
    }
    columns = {column.name for table in method.tables for column in table.columns}
    code = set(re.findall(r"\w+", " ".join(re.findall(r"`[^`]*`", text))))
    assert (settings | columns) - code == set()
    assert not re.search(r"\.\d{6}", text)
