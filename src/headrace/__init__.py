"""At which existing dams is it worth adding hydropower, and how much?"""
