def save_figures(scope, folder):
    return {}
