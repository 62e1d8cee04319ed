"""From a bridge, its traffic and S-N curves to the life of each weld. It knows no case file and no report."""
