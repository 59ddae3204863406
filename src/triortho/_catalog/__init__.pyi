from triortho._catalog.admission import Added as Added
from triortho._catalog.bounds import Bound as Bound
from triortho._catalog.catalog import Catalog as Catalog, shipped_catalog as shipped_catalog
from triortho._catalog.checking import CheckReport as CheckReport
from triortho._catalog.entry import (
    ColumnOrder as ColumnOrder,
    DistanceProof as DistanceProof,
    Entry as Entry,
    Origin as Origin,
    code_id as code_id,
)
from triortho._catalog.exports.api import (
    code_report as code_report,
    code_table as code_table,
    plot_codes as plot_codes,
)
from triortho._catalog.known import known_n as known_n, lengths_of as lengths_of
from triortho._catalog.lookup import find_entry as find_entry, is_code_name as is_code_name
from triortho._catalog.merging import MergeReport as MergeReport
from triortho._catalog.pareto import merit as merit
from triortho._catalog.published.gains import Gain as Gain, gains as gains
from triortho._catalog.published.least import (
    proved_least_n as proved_least_n,
    shipped_bound as shipped_bound,
)
from triortho._catalog.published.table import (
    frontier as frontier,
    gate_cells as gate_cells,
    published_n as published_n,
    standing as standing,
)

# For the command line alone.
# isort: split
from triortho._catalog.admission import Offer as Offer, admit as admit, store_bound as store_bound
from triortho._catalog.bounds import bound_from_solve as bound_from_solve
from triortho._catalog.checking import check as check, update as update
from triortho._catalog.exports.choices import (
    COLUMNS as COLUMNS,
    DEFAULT_COLUMNS as DEFAULT_COLUMNS,
    FORMATS as FORMATS,
    PLOTS as PLOTS,
)
from triortho._catalog.exports.plots import draw as draw, save as save
from triortho._catalog.exports.report import to_html as to_html
from triortho._catalog.exports.submission import (
    Submitter as Submitter,
    refusal as refusal,
    to_submission as to_submission,
)
from triortho._catalog.exports.tables import (
    check_columns as check_columns,
    format_table as format_table,
    standing_records as standing_records,
)
from triortho._catalog.exports.text import comparisons as comparisons, one_line as one_line
from triortho._catalog.files.folder import SHIPPED as SHIPPED, CatalogFolder as CatalogFolder
from triortho._catalog.files.seals import seal as seal
from triortho._catalog.importing import (
    ImportReport as ImportReport,
    import_listing as import_listing,
    listing_in as listing_in,
)
from triortho._catalog.lookup import DEFAULT_FOLDER as DEFAULT_FOLDER
from triortho._catalog.merging import Merge as Merge
from triortho._catalog.pareto import check_measures as check_measures
from triortho._catalog.proving import (
    DEFAULT_TIME_LIMIT as DEFAULT_TIME_LIMIT,
    DistanceProver as DistanceProver,
    NotACode as NotACode,
    Unchecked as Unchecked,
)
from triortho._catalog.pruning import prune as prune
from triortho._catalog.published.figures import DATE as DATE
from triortho._catalog.published.gains import (
    published_for as published_for,
    standing_of as standing_of,
)
from triortho._catalog.score import Scoreboard as Scoreboard
from triortho._catalog.selection import (
    Filter as Filter,
    Ranges as Ranges,
    Selection as Selection,
    select as select,
)
