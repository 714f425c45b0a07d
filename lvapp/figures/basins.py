def along_axis(*_):  # type: ignore
    return []
