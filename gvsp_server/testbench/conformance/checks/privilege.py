"""Who may do what. The primary is the application in control, and any other is a secondary."""

from ipaddress import IPv4Address

from gvsp_server.protocol.bootstrap import Bootstrap, GvcpCapability, Privilege
from gvsp_server.protocol.status import Status
from gvsp_server.testbench.conformance.application import Application
from gvsp_server.testbench.conformance.checks.access import SCRATCH, scratch_value
from gvsp_server.testbench.conformance.declaration import Group, capable
from gvsp_server.testbench.conformance.findings import hexadecimal
from gvsp_server.testbench.conformance.session import Session

check = Group("privilege")

CCP = Bootstrap.PRIVILEGE
_SWITCHOVER = capable(GvcpCapability.SWITCHOVER)
_SWITCHABLE = Privilege.CONTROL | Privilege.SWITCHOVER
_KEY, _WRONG_KEY = 0x5AC3, 0x5AC2


@check(43, "The privilege register reads 0 while nobody has control, and then what was granted")
def take_control(device: Session) -> None:
    for privilege in (Privilege.CONTROL, Privilege.EXCLUSIVE):
        device.expect_register("without a primary", CCP, 0)
        _expect_granted(device, device.primary, privilege)
        device.release_control()


@check(44, "Without a primary, reads succeed and writes get ACCESS_DENIED")
def open_access(device: Session) -> None:
    _expect_reading_only(device, device.secondary(), length=None)


@check(45, "Under control access a secondary can read, and its writes get ACCESS_DENIED")
def control_access(device: Session) -> None:
    device.take_control()
    _expect_reading_only(device, device.secondary(), length=0)


@check(46, "Under exclusive access a secondary's reads get ACCESS_DENIED")
def exclusive_access(device: Session) -> None:
    device.take_control(Privilege.EXCLUSIVE)
    secondary = device.secondary()
    device.expect_ack("a secondary's READREG", secondary.readreg(Bootstrap.VERSION), Status.ACCESS_DENIED, 0)
    device.expect_ack("a secondary's READMEM", secondary.readmem(Bootstrap.VENDOR, 32), Status.ACCESS_DENIED, 0)


@check(47, "A secondary can neither take control nor end it")
def contender(device: Session) -> None:
    device.take_control()
    secondary = device.secondary()
    for privilege in (Privilege.CONTROL, Privilege.EXCLUSIVE, 0):
        device.expect_ack(
            f"a secondary's request for {privilege:#x}", secondary.contend(privilege), Status.ACCESS_DENIED
        )
        _expect_in_control(device, device.primary, "the primary's write afterwards")


@check(48, "Another port on the primary's host is a secondary")
def other_port(device: Session) -> None:
    value, before = scratch_value(device), device.take_control().read_register(SCRATCH)
    reply = device.secondary().writereg((SCRATCH, value))
    device.expect_that("a write from another port", reply, "no success", not reply.is_success)
    device.expect_register("afterwards", SCRATCH, before)


@check(49, "The primary can repeat its request, and move between control and exclusive access")
def change(device: Session) -> None:
    device.take_control()
    for privilege in (Privilege.CONTROL, Privilege.EXCLUSIVE, Privilege.EXCLUSIVE, Privilege.CONTROL):
        _expect_granted(device, device.primary, privilege)


@check(50, "Once the primary has released control, another application can take it")
def release(device: Session) -> None:
    device.take_control()
    device.release_control()
    _expect_granted(device, successor := device.secondary(), Privilege.CONTROL)
    _expect_in_control(device, successor, "the new primary's write")


@check(51, "Two registers show the primary's port and address, or zero", capable(GvcpCapability.PRIMARY_ADDRESS))
def primary_address(device: Session) -> None:
    primary = device.take_control()
    device.expect("the primary's port", device.read(Bootstrap.PRIMARY_PORT), primary.port)
    device.expect("the primary's address", IPv4Address(device.read(Bootstrap.PRIMARY_IP)), device.host)
    device.release_control()
    for address in (Bootstrap.PRIMARY_PORT, Bootstrap.PRIMARY_IP):
        device.expect_register("without a primary", address, 0)


@check(52, "Where the primary allows a switchover, the right key takes control and a wrong one does not", _SWITCHOVER)
def switchover(device: Session) -> None:
    _set_key(device)
    successor = device.secondary()
    device.expect_ack("the wrong key", successor.contend(_WRONG_KEY << 16 | Privilege.CONTROL), Status.ACCESS_DENIED)
    device.expect_ack("the right key", successor.contend(_KEY << 16 | Privilege.CONTROL), Status.SUCCESS)
    device.is_in_control = False
    _expect_in_control(device, successor, "the new primary's write")
    reply = device.primary.writereg((SCRATCH, device.read(SCRATCH)))
    device.expect_ack("the old primary's write", reply, Status.ACCESS_DENIED)


@check(53, "The switchover key cannot be read", _SWITCHOVER)
def secret_key(device: Session) -> None:
    device.take_control(_KEY << 16 | _SWITCHABLE)
    device.expect("the key bits of the privilege register", hexadecimal(device.read(CCP) >> 16), hexadecimal(0))
    reply = device.primary.readreg(Bootstrap.SWITCHOVER_KEY)
    device.expect_ack("READREG of the switchover key", reply, Status.ACCESS_DENIED)


def _set_key(device: Session) -> None:
    """The old key cannot be read, so it can be put back only if a trial shows it to be the default, zero."""
    device.take_control(_SWITCHABLE)
    trial = device.secondary()
    is_zero = trial.contend(Privilege.CONTROL).is_success
    trial.resign()
    if not is_zero and not device.options.is_disruptive:
        device.skip("the key is not zero and cannot be read, so replacing it needs --disruptive")
    if not is_zero:
        device.journal.give_up("the switchover key", "it could not be read, and is now zero")
    primary = device.take_control(_SWITCHABLE)
    device.journal.add("the switchover key", lambda: primary.write_register(Bootstrap.SWITCHOVER_KEY, 0))
    primary.write_register(Bootstrap.SWITCHOVER_KEY, _KEY)


def _expect_granted(device: Session, application: Application, privilege: int) -> None:
    device.expect_ack(f"a request for {privilege:#x}", application.contend(privilege), Status.SUCCESS)
    device.expect_register("afterwards", CCP, privilege, application)


def _expect_in_control(device: Session, application: Application, subject: str) -> None:
    device.expect_ack(subject, application.writereg((SCRATCH, application.read_register(SCRATCH))), Status.SUCCESS)


def _expect_reading_only(device: Session, application: Application, length: int | None) -> None:
    value, before = scratch_value(device), device.read(SCRATCH)
    device.expect_ack("READREG", application.readreg(Bootstrap.VERSION), Status.SUCCESS)
    device.expect_ack("READMEM", application.readmem(Bootstrap.VENDOR, 32), Status.SUCCESS)
    device.expect_ack("WRITEREG", application.writereg((SCRATCH, value)), Status.ACCESS_DENIED, length)
    if device.profile.capabilities & GvcpCapability.WRITEMEM:
        device.expect_ack("WRITEMEM", application.writemem(SCRATCH, value.to_bytes(4)), Status.ACCESS_DENIED, length)
    device.expect_register("afterwards", SCRATCH, before)
