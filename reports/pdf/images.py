from base64 import b64encode


def svg_address(svg: str) -> str:
    """As an image, since SVG written into the page floods WeasyPrint's log."""
    return f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"
