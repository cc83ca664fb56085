"""Reading a form as the frontend would."""


def fields(result):
    return {str(marker): selector for marker, selector in result["data_schema"].schema.items()}


def options(result, field):
    return [each if isinstance(each, str) else each["value"] for each in fields(result)[field].config["options"]]


def suggested(result):
    markers = result["data_schema"].schema
    return {str(marker): marker.description["suggested_value"] for marker in markers if marker.description}
