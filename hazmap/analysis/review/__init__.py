"""What is wrong, idle or missing in a study?"""
