"""One file for each measure: its quantity and, if it has tables, its sample space and parameter."""

from optci.core.parts.measure import DESIGNS, FINITE, QUANTITIES
from optci.measures.difference import Difference, DifferenceParameter
from optci.measures.odds_ratio import OddsRatio, OddsRatioParameter
from optci.measures.paired import PairedDifference, PairedParameter, Pairs
from optci.measures.paired_odds_ratio import PairedOddsRatio
from optci.measures.population import Hypergeometric, Population
from optci.measures.proportion import OneBinomial, Proportion, ProportionParameter
from optci.measures.rates import Rate, RateDifference, RateRatio
from optci.measures.ratio import Ratio, RatioParameter
from optci.measures.staged import StagedBinomial, Stages
from optci.measures.two_groups import TwoBinomials

QUANTITIES.update(
    (quantity.name, quantity)
    # Of those that have the same counts, the first is meant when none is named.
    for quantity in (
        Difference(),
        Ratio(),
        OddsRatio(),
        PairedDifference(),
        PairedOddsRatio(),
        Proportion(),
        Rate(),
        RateRatio(),
        RateDifference(),
    )
)
FINITE.update(
    {
        Difference.name: (TwoBinomials, DifferenceParameter),
        Ratio.name: (TwoBinomials, RatioParameter),
        OddsRatio.name: (TwoBinomials, OddsRatioParameter),
        PairedDifference.name: (Pairs, PairedParameter),
        Proportion.name: (OneBinomial, ProportionParameter),
    }
)
DESIGNS.update({Stages: StagedBinomial, Population: Hypergeometric})
