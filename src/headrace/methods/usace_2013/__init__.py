"""The Corps of Engineers' 2013 assessment of its non-powered dams."""
