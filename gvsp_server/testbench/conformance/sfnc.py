"""The types that GenICam's standard features naming convention gives to the names that clients rely on."""

_NAMES = {
    "Integer": """
        Width Height OffsetX OffsetY WidthMax HeightMax SensorWidth SensorHeight PayloadSize TLParamsLocked
        BinningHorizontal BinningVertical DecimationHorizontal DecimationVertical AcquisitionFrameCount
        AcquisitionBurstFrameCount DeviceStreamChannelCount DeviceLinkThroughputLimit TimestampLatchValue
        ComponentIDValue LineStatusAll ActionDeviceKey ActionGroupKey ActionGroupMask ActionQueueSize TestPendingAck
        GevSCPSPacketSize GevSCPD GevSCDA GevSCPHostPort GevSCSP GevMCDA GevMCPHostPort GevMCTT GevMCRC GevMCSP
        GevHeartbeatTimeout GevTimestampTickFrequency GevTimestampValue GevVersionMajor GevVersionMinor GevMACAddress
        GevCurrentIPAddress GevCurrentSubnetMask GevCurrentDefaultGateway GevPersistentIPAddress GevLinkSpeed
        ChunkTimestamp ChunkWidth ChunkHeight ChunkOffsetX ChunkOffsetY ChunkLineStatusAll PtpOffsetFromMaster
    """,
    "Float": """
        ExposureTime Gain Gamma BlackLevel BalanceRatio AcquisitionFrameRate AcquisitionLineRate TriggerDelay
        DeviceTemperature Scan3dCoordinateScale Scan3dCoordinateOffset Scan3dInvalidDataValue Scan3dBaseline
        Scan3dFocalLength Scan3dPrincipalPointU Scan3dPrincipalPointV ChunkExposureTime ChunkGain
    """,
    "Enumeration": """
        PixelFormat AcquisitionMode TriggerSelector TriggerMode TriggerSource TriggerActivation ExposureMode
        ExposureAuto GainSelector GainAuto BalanceRatioSelector BalanceWhiteAuto TestPattern DeviceScanType
        LineSelector LineMode LineSource EventSelector EventNotification ChunkSelector ComponentSelector
        UserSetSelector ActionUnconditionalMode GevGVSPExtendedIDMode GevCCP PtpStatus Scan3dDistanceUnit
        Scan3dOutputMode
    """,
    "Boolean": """
        ReverseX ReverseY ChunkModeActive ChunkEnable ComponentEnable LineStatus LineInverter AcquisitionStatus
        AcquisitionFrameRateEnable PtpEnable GevSCPSDoNotFragment GevGVCPHeartbeatDisable GevGVCPPendingAck
        GevCurrentIPConfigurationDHCP GevCurrentIPConfigurationPersistentIP Scan3dInvalidDataFlag
    """,
    "Command": """
        AcquisitionStart AcquisitionStop AcquisitionAbort TriggerSoftware DeviceReset UserSetLoad UserSetSave
        TimestampLatch TimestampReset GevTimestampControlLatch GevTimestampControlReset TestEventGenerate
        PtpDataSetLatch
    """,
    "String": """
        DeviceVendorName DeviceModelName DeviceVersion DeviceFirmwareVersion DeviceManufacturerInfo
        DeviceSerialNumber DeviceID DeviceUserID GevFirstURL GevSecondURL
    """,
}
SFNC_TYPES = {name: interface for interface, names in _NAMES.items() for name in names.split()}
