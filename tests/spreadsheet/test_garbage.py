import gc

import pytest

from riskxl.spreadsheet.garbage import collection_paused


def test_only_the_outermost_pause_resumes_collection_and_it_does_so_after_an_error():
    with pytest.raises(KeyError), collection_paused():
        with collection_paused():
            assert not gc.isenabled()
        assert not gc.isenabled()
        raise KeyError
    assert gc.isenabled()
