"""The XML of a small camera, and the pieces from which to make a broken one."""

import io
import zipfile
from collections.abc import Mapping

START, LEVEL = 0xA000, 0xA004
"""The addresses of its registers."""


def node(kind: str, name: str, more: str = "", **texts: object) -> str:
    children = "".join(f"<{tag}>{text}</{tag}>" for tag, text in texts.items())
    return f'<{kind} Name="{name}">{children}{more}</{kind}>'


def register(kind: str, name: str, address: int = LEVEL, length: int = 4, more: str = "") -> str:
    return node(
        kind, name, more, Address=address, Length=length, AccessMode="RW", pPort="Device", Endianess="BigEndian"
    )


def each(count: int, template: str) -> str:
    """With {0} for a number that counts up, and {1} for the next."""
    return "".join(template.format(index, index + 1) for index in range(count))


def camera(nodes: str = "", listed: int = 0, *, prologue: str = "", attributes: str = "") -> bytes:
    """The nodes replace those of the same name. So many, called F0, F1 and so on, are listed as features."""
    features = "<pFeature>Width</pFeature><pFeature>PayloadSize</pFeature>" + each(listed, "<pFeature>F{0}</pFeature>")
    own = [
        node("Category", "Root", features),
        node("Port", "Device"),
        register("IntReg", "Start", START),
        node("Command", "AcquisitionStart", pValue="Start", CommandValue=1),
        node("Command", "AcquisitionStop", pValue="Start", CommandValue=0),
        node("Integer", "Width", Value=4),
        node("Integer", "Height", Value=2),
        node("Integer", "PixelFormat", Value=0x0108_0001),
        node("IntSwissKnife", "PayloadSize", '<pVariable Name="W">Width</pVariable>', Formula="2*W"),
    ]
    root = f'<RegisterDescription SchemaMajorVersion="1" SchemaMinorVersion="1" {attributes}>'
    return f"{prologue}{root}{''.join(own)}{nodes}</RegisterDescription>".encode()


def zipped(files: Mapping[str, bytes], method: int = zipfile.ZIP_DEFLATED) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return file.getvalue()
