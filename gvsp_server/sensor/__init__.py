"""The rc_visard: its nodes, their parameters and the pipeline that joins them."""
