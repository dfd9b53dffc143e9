"""Every way in which a stream can fail, counted, and what the counts mean to someone waiting for an image."""

from dataclasses import dataclass


@dataclass(slots=True)
class Counters:
    packets: int = 0
    malformed_packets: int = 0
    duplicate_packets: int = 0
    requested_ranges: int = 0
    """Of packets that we asked the device to resend."""
    recovered_packets: int = 0
    """Those that came after we had asked."""
    error_packets: int = 0
    """With an error status: mostly resends that the device declined."""

    complete_blocks: int = 0
    incomplete_blocks: int = 0
    missed_blocks: int = 0
    """Ids of which no packet came: lost on the way, or dropped in the device."""
    oversized_blocks: int = 0
    unread_blocks: int = 0
    """Complete, but pushed out of the queue by newer ones."""
    non_image_blocks: int = 0
    short_images: int = 0
    """With fewer bytes than their leader promised."""

    def diagnosis(self) -> str:
        """The likeliest reason for a lack of images."""
        findings = [
            (
                not self.packets,
                "no packet came; the device may be waiting for a trigger or have no component enabled, "
                "or a firewall or too large a packet size may be in the way",
            ),
            (self.oversized_blocks, f"{self.oversized_blocks} blocks were too large to accept"),
            (self.non_image_blocks, f"{self.non_image_blocks} blocks held no single image; turn chunks off"),
            (self.short_images, f"{self.short_images} images had fewer bytes than their leaders promised"),
            (
                self.incomplete_blocks,
                f"{self.incomplete_blocks} blocks lost packets; raise net.core.rmem_max or the device's GevSCPD, "
                "or try a smaller packet size",
            ),
            (self.malformed_packets, f"{self.malformed_packets} of {self.packets} packets were malformed"),
            (not self.complete_blocks, f"{self.packets} packets came, but no whole block; try a smaller packet size"),
        ]
        otherwise = f"{self.complete_blocks} blocks came whole, in {self.packets} packets; try a longer timeout"
        return next((finding for applies, finding in findings if applies), otherwise)
