"""What the data are. Every method reads this record, and every warning derives from it.

inspection   the record itself, made from a sample or from a table of counts
ordered      the sorted values, with their counts if they are tied
thinned      enough of those values to draw the sample's distribution function
depths       how far into the sample the checks and the methods look
censoring    values that are only lower bounds
piles        equal values inside the tail, which may be limits
pilot        a rough shape, for the tests of outliers and of bunching
outliers     top values that lie too far beyond the rest
rounding     coarse rounding, and bins that widen
clustering   large values that follow one another
trend        large values that grow commoner or rarer along the record
bunching     top values that lie too close together
light        a tail that shows no sign of a power law
"""

from tailkit._auto.record.inspection import FEWEST, Record, record_of_counts, records_of

__all__ = ["FEWEST", "Record", "record_of_counts", "records_of"]
