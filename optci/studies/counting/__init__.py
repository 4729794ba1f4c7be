"""What every layout needs: the meaning of a cell, the place of a row, and the totals."""
