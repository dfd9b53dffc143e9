<?xml version='1.0' encoding='UTF-8'?>
<RegisterDescription xmlns="http://www.genicam.org/GenApi/Version_1_1" ModelName="rc_visard_160c" VendorName="gvsp_server" StandardNameSpace="GEV" SchemaMajorVersion="1" SchemaMinorVersion="1" SchemaSubMinorVersion="0" MajorVersion="1" MinorVersion="0" SubMinorVersion="0" ProductGuid="75b4fc11-d960-51f5-ade5-95c68a3977fb" VersionGuid="cec0162d-f3e0-5c34-b262-b7d8ca8b38b1">
  <Category Name="Root" NameSpace="Standard">
    <ToolTip>All features.</ToolTip>
    <pFeature>DeviceControl</pFeature>
    <pFeature>ImageFormatControl</pFeature>
    <pFeature>AcquisitionControl</pFeature>
    <pFeature>AnalogControl</pFeature>
    <pFeature>DigitalIOControl</pFeature>
    <pFeature>ActionControl</pFeature>
    <pFeature>EventControl</pFeature>
    <pFeature>Scan3dControl</pFeature>
    <pFeature>ChunkDataControl</pFeature>
    <pFeature>TestControl</pFeature>
    <pFeature>PtpControl</pFeature>
    <pFeature>TransportLayerControl</pFeature>
    <pFeature>DepthControl</pFeature>
  </Category>
  <Category Name="DeviceControl" NameSpace="Standard">
    <ToolTip>The device's identity, state and clock.</ToolTip>
    <pFeature>RcSystemReady</pFeature>
    <pFeature>RcParamLockDisable</pFeature>
    <pFeature>DeviceVendorName</pFeature>
    <pFeature>DeviceModelName</pFeature>
    <pFeature>DeviceVersion</pFeature>
    <pFeature>DeviceFirmwareVersion</pFeature>
    <pFeature>DeviceManufacturerInfo</pFeature>
    <pFeature>DeviceSerialNumber</pFeature>
    <pFeature>DeviceID</pFeature>
    <pFeature>DeviceUserID</pFeature>
    <pFeature>DeviceStreamChannelCount</pFeature>
    <pFeature>TimestampLatch</pFeature>
    <pFeature>TimestampReset</pFeature>
    <pFeature>TimestampLatchValue</pFeature>
  </Category>
  <Category Name="ImageFormatControl" NameSpace="Standard">
    <ToolTip>Which images are sent, and their size and format.</ToolTip>
    <pFeature>ComponentSelector</pFeature>
    <pFeature>ComponentEnable</pFeature>
    <pFeature>ComponentIDValue</pFeature>
    <pFeature>PixelFormat</pFeature>
    <pFeature>Width</pFeature>
    <pFeature>Height</pFeature>
    <pFeature>WidthMax</pFeature>
    <pFeature>HeightMax</pFeature>
    <pFeature>SensorWidth</pFeature>
    <pFeature>SensorHeight</pFeature>
    <pFeature>OffsetX</pFeature>
    <pFeature>OffsetY</pFeature>
  </Category>
  <Category Name="AcquisitionControl" NameSpace="Standard">
    <ToolTip>When images are taken, and how long they are exposed.</ToolTip>
    <pFeature>AcquisitionMode</pFeature>
    <pFeature>AcquisitionStart</pFeature>
    <pFeature>AcquisitionStop</pFeature>
    <pFeature>AcquisitionFrameCount</pFeature>
    <pFeature>AcquisitionStatus</pFeature>
    <pFeature>TriggerSelector</pFeature>
    <pFeature>TriggerMode</pFeature>
    <pFeature>TriggerSource</pFeature>
    <pFeature>TriggerDelay</pFeature>
    <pFeature>TriggerSoftware</pFeature>
    <pFeature>AcquisitionMultiPartMode</pFeature>
    <pFeature>AcquisitionAlternateFilter</pFeature>
    <pFeature>AcquisitionFrameRate</pFeature>
    <pFeature>ExposureAuto</pFeature>
    <pFeature>RcExposureAutoAverageMax</pFeature>
    <pFeature>RcExposureAutoAverageMin</pFeature>
    <pFeature>ExposureTime</pFeature>
    <pFeature>ExposureTimeAutoMax</pFeature>
    <pFeature>ExposureRegionOffsetX</pFeature>
    <pFeature>ExposureRegionOffsetY</pFeature>
    <pFeature>ExposureRegionWidth</pFeature>
    <pFeature>ExposureRegionHeight</pFeature>
  </Category>
  <Category Name="AnalogControl" NameSpace="Standard">
    <ToolTip>Gain and white balance.</ToolTip>
    <pFeature>GainSelector</pFeature>
    <pFeature>Gain</pFeature>
    <pFeature>Gamma</pFeature>
    <pFeature>BalanceWhiteAuto</pFeature>
    <pFeature>BalanceRatioSelector</pFeature>
    <pFeature>BalanceRatio</pFeature>
  </Category>
  <Category Name="DigitalIOControl" NameSpace="Standard">
    <ToolTip>The input and output lines.</ToolTip>
    <pFeature>LineSelector</pFeature>
    <pFeature>LineMode</pFeature>
    <pFeature>LineSource</pFeature>
    <pFeature>RcLineRatio</pFeature>
    <pFeature>LineStatus</pFeature>
    <pFeature>LineStatusAll</pFeature>
  </Category>
  <Category Name="ActionControl" NameSpace="Standard">
    <ToolTip>Which action commands the device obeys.</ToolTip>
    <pFeature>ActionUnconditionalMode</pFeature>
    <pFeature>ActionDeviceKey</pFeature>
    <pFeature>ActionQueueSize</pFeature>
    <pFeature>ActionSelector</pFeature>
    <pFeature>ActionGroupKey</pFeature>
    <pFeature>ActionGroupMask</pFeature>
  </Category>
  <Category Name="EventControl" NameSpace="Standard">
    <ToolTip>Which events are sent, and what the last ones said.</ToolTip>
    <pFeature>EventSelector</pFeature>
    <pFeature>EventNotification</pFeature>
    <pFeature>EventExposureEnd</pFeature>
    <pFeature>EventExposureEndTimestamp</pFeature>
    <pFeature>EventFrameDropped</pFeature>
    <pFeature>EventFrameDroppedTimestamp</pFeature>
    <pFeature>EventTest</pFeature>
    <pFeature>EventTestTimestamp</pFeature>
    <pFeature>EventPrimaryApplicationSwitch</pFeature>
    <pFeature>EventPrimaryApplicationSwitchTimestamp</pFeature>
    <pFeature>EventActionLate</pFeature>
    <pFeature>EventActionLateTimestamp</pFeature>
  </Category>
  <Category Name="Scan3dControl" NameSpace="Standard">
    <ToolTip>What a client needs to turn disparities into points.</ToolTip>
    <pFeature>Scan3dDistanceUnit</pFeature>
    <pFeature>Scan3dOutputMode</pFeature>
    <pFeature>Scan3dCoordinateScale</pFeature>
    <pFeature>Scan3dCoordinateOffset</pFeature>
    <pFeature>Scan3dInvalidDataFlag</pFeature>
    <pFeature>Scan3dInvalidDataValue</pFeature>
    <pFeature>Scan3dBaseline</pFeature>
    <pFeature>Baseline</pFeature>
    <pFeature>FocalLengthFactor</pFeature>
    <pFeature>Scan3dFocalLength</pFeature>
    <pFeature>Scan3dPrincipalPointU</pFeature>
    <pFeature>Scan3dPrincipalPointV</pFeature>
  </Category>
  <Category Name="ChunkDataControl" NameSpace="Standard">
    <ToolTip>The data that travels with each buffer.</ToolTip>
    <pFeature>ChunkModeActive</pFeature>
    <pFeature>ChunkSelector</pFeature>
    <pFeature>ChunkEnable</pFeature>
    <pFeature>ChunkComponentSelector</pFeature>
    <pFeature>ChunkLineSelector</pFeature>
    <pFeature>ChunkPartIndex</pFeature>
    <pFeature>ChunkComponentID</pFeature>
    <pFeature>ChunkComponentIDValue</pFeature>
    <pFeature>ChunkWidth</pFeature>
    <pFeature>ChunkHeight</pFeature>
    <pFeature>ChunkPixelFormat</pFeature>
    <pFeature>ChunkOffsetX</pFeature>
    <pFeature>ChunkOffsetY</pFeature>
    <pFeature>ChunkTimestamp</pFeature>
    <pFeature>ChunkScan3dFocalLength</pFeature>
    <pFeature>ChunkScan3dPrincipalPointU</pFeature>
    <pFeature>ChunkScan3dPrincipalPointV</pFeature>
    <pFeature>ChunkScan3dBaseline</pFeature>
    <pFeature>ChunkScan3dCoordinateScale</pFeature>
    <pFeature>ChunkScan3dCoordinateOffset</pFeature>
    <pFeature>ChunkScan3dInvalidDataFlag</pFeature>
    <pFeature>ChunkScan3dInvalidDataValue</pFeature>
    <pFeature>ChunkLineSource</pFeature>
    <pFeature>ChunkRcLineRatio</pFeature>
    <pFeature>ChunkLineStatusAll</pFeature>
    <pFeature>ChunkExposureTime</pFeature>
    <pFeature>ChunkGain</pFeature>
    <pFeature>ChunkRcBrightness</pFeature>
    <pFeature>ChunkRcNoise</pFeature>
    <pFeature>ChunkRcOut1Reduction</pFeature>
    <pFeature>ChunkRcAutoExposureAdapting</pFeature>
    <pFeature>ChunkRcTest</pFeature>
    <pFeature>ChunkRcMinDepth</pFeature>
    <pFeature>ChunkRcMaxDepth</pFeature>
  </Category>
  <Category Name="TestControl" NameSpace="Standard">
    <ToolTip>Means to test a client.</ToolTip>
    <pFeature>TestEventGenerate</pFeature>
    <pFeature>TestPendingAck</pFeature>
  </Category>
  <Category Name="PtpControl" NameSpace="Standard">
    <ToolTip>Synchronisation of the clock by IEEE 1588.</ToolTip>
    <pFeature>PtpEnable</pFeature>
    <pFeature>PtpDataSetLatch</pFeature>
    <pFeature>PtpStatus</pFeature>
    <pFeature>PtpServoStatus</pFeature>
    <pFeature>PtpOffsetFromMaster</pFeature>
    <pFeature>PtpMeanPathDelay</pFeature>
    <pFeature>PtpClockID</pFeature>
    <pFeature>PtpParentClockID</pFeature>
    <pFeature>PtpGrandmasterClockID</pFeature>
    <pFeature>GevIEEE1588Status</pFeature>
  </Category>
  <Category Name="TransportLayerControl" NameSpace="Standard">
    <ToolTip>The network and the GigE Vision channels.</ToolTip>
    <pFeature>PayloadSize</pFeature>
    <pFeature>GevVersionMajor</pFeature>
    <pFeature>GevVersionMinor</pFeature>
    <pFeature>GevNumberOfInterfaces</pFeature>
    <pFeature>GevInterfaceSelector</pFeature>
    <pFeature>GevMACAddress</pFeature>
    <pFeature>GevCurrentIPAddress</pFeature>
    <pFeature>GevCurrentSubnetMask</pFeature>
    <pFeature>GevCurrentDefaultGateway</pFeature>
    <pFeature>GevCurrentIPConfigurationLLA</pFeature>
    <pFeature>GevCurrentIPConfigurationDHCP</pFeature>
    <pFeature>GevCurrentIPConfigurationPersistentIP</pFeature>
    <pFeature>GevPersistentIPAddress</pFeature>
    <pFeature>GevPersistentSubnetMask</pFeature>
    <pFeature>GevPersistentDefaultGateway</pFeature>
    <pFeature>GevLinkSpeed</pFeature>
    <pFeature>GevFirstURL</pFeature>
    <pFeature>GevSecondURL</pFeature>
    <pFeature>GevCCP</pFeature>
    <pFeature>GevPrimaryApplicationSwitchoverKey</pFeature>
    <pFeature>GevPrimaryApplicationIPAddress</pFeature>
    <pFeature>GevPrimaryApplicationSocket</pFeature>
    <pFeature>GevHeartbeatTimeout</pFeature>
    <pFeature>GevGVCPHeartbeatDisable</pFeature>
    <pFeature>GevGVCPExtendedStatusCodes</pFeature>
    <pFeature>GevGVCPPendingAck</pFeature>
    <pFeature>GevIEEE1588</pFeature>
    <pFeature>GevGVCPPendingTimeout</pFeature>
    <pFeature>GevTimestampTickFrequency</pFeature>
    <pFeature>GevTimestampControlLatch</pFeature>
    <pFeature>GevTimestampControlReset</pFeature>
    <pFeature>GevTimestampValue</pFeature>
    <pFeature>GevStreamChannelCount</pFeature>
    <pFeature>GevStreamChannelSelector</pFeature>
    <pFeature>GevGVSPExtendedIDMode</pFeature>
    <pFeature>GevSCCFGMultiPart</pFeature>
    <pFeature>GevSCCFGUnconditionalStreaming</pFeature>
    <pFeature>GevSCDA</pFeature>
    <pFeature>GevSCPHostPort</pFeature>
    <pFeature>GevSCSP</pFeature>
    <pFeature>GevSCPSPacketSize</pFeature>
    <pFeature>GevSCPSDoNotFragment</pFeature>
    <pFeature>GevSCPSFireTestPacket</pFeature>
    <pFeature>GevSCPD</pFeature>
    <pFeature>GevMessageChannelCount</pFeature>
    <pFeature>GevMCDA</pFeature>
    <pFeature>GevMCPHostPort</pFeature>
    <pFeature>GevMCTT</pFeature>
    <pFeature>GevMCRC</pFeature>
    <pFeature>GevMCSP</pFeature>
    <pFeature>GevIPConfigurationStatus</pFeature>
  </Category>
  <Category Name="DepthControl" NameSpace="Custom">
    <ToolTip>Depth Control.</ToolTip>
    <pFeature>DepthAcquisitionMode</pFeature>
    <pFeature>DepthExposureAdaptTimeout</pFeature>
    <pFeature>DepthQuality</pFeature>
    <pFeature>DepthStaticScene</pFeature>
    <pFeature>DepthDoubleShot</pFeature>
    <pFeature>DepthSmooth</pFeature>
    <pFeature>DepthDispRange</pFeature>
    <pFeature>DepthFill</pFeature>
    <pFeature>DepthSeg</pFeature>
    <pFeature>DepthMedian</pFeature>
    <pFeature>DepthMinConf</pFeature>
    <pFeature>DepthMinDepth</pFeature>
    <pFeature>DepthMaxDepth</pFeature>
    <pFeature>DepthMaxDepthErr</pFeature>
    <pFeature>DepthAcquisitionTrigger</pFeature>
  </Category>
  <Enumeration Name="AcquisitionMode" NameSpace="Standard">
    <ToolTip>How many frames the next start acquires.</ToolTip>
    <Description>How many frames the next start acquires.</Description>
    <DisplayName>Acquisition Mode</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="Continuous">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="SingleFrame">
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="MultiFrame">
      <Value>2</Value>
    </EnumEntry>
    <pValue>AcquisitionModeRegister</pValue>
  </Enumeration>
  <IntReg Name="AcquisitionModeRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA000</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Command Name="AcquisitionStart" NameSpace="Standard">
    <ToolTip>Starts to send the enabled images.</ToolTip>
    <Description>Starts to send the enabled images.</Description>
    <DisplayName>Acquisition Start</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>WO</ImposedAccessMode>
    <pValue>AcquisitionStartRegister</pValue>
    <CommandValue>1</CommandValue>
  </Command>
  <IntReg Name="AcquisitionStartRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA004</Address>
    <Length>4</Length>
    <AccessMode>WO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Command Name="AcquisitionStop" NameSpace="Standard">
    <ToolTip>Stops after the block that is being sent.</ToolTip>
    <Description>Stops after the block that is being sent.</Description>
    <DisplayName>Acquisition Stop</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>WO</ImposedAccessMode>
    <pValue>AcquisitionStopRegister</pValue>
    <CommandValue>1</CommandValue>
  </Command>
  <IntReg Name="AcquisitionStopRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA008</Address>
    <Length>4</Length>
    <AccessMode>WO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="AcquisitionFrameCount" NameSpace="Standard">
    <ToolTip>The frames of a MultiFrame acquisition.</ToolTip>
    <Description>The frames of a MultiFrame acquisition.</Description>
    <DisplayName>Acquisition Frame Count</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>AcquisitionFrameCountRegister</pValue>
    <Min>1</Min>
    <Max>65535</Max>
  </Integer>
  <IntReg Name="AcquisitionFrameCountRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA00C</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Boolean Name="AcquisitionStatus" NameSpace="Standard">
    <ToolTip>Whether acquisition is running, or its last frame is on its way.</ToolTip>
    <Description>Whether acquisition is running, or its last frame is on its way.</Description>
    <DisplayName>Acquisition Status</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>AcquisitionStatusRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <IntReg Name="AcquisitionStatusRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA010</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="TriggerSelector" NameSpace="Standard">
    <ToolTip>What a trigger starts.</ToolTip>
    <Description>What a trigger starts.</Description>
    <DisplayName>Trigger Selector</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="FrameStart">
      <Value>0</Value>
    </EnumEntry>
    <pValue>TriggerSelectorIndex</pValue>
    <pSelected>TriggerMode</pSelected>
  </Enumeration>
  <Integer Name="TriggerSelectorIndex">
    <Visibility>Invisible</Visibility>
    <Value>0</Value>
    <Min>0</Min>
    <Max>0</Max>
  </Integer>
  <Enumeration Name="TriggerMode" NameSpace="Standard">
    <ToolTip>Whether frames are taken on triggers rather than at the frame rate.</ToolTip>
    <Description>Whether frames are taken on triggers rather than at the frame rate.</Description>
    <DisplayName>Trigger Mode</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="Off">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="On">
      <Value>1</Value>
    </EnumEntry>
    <pValue>TriggerModeRegister</pValue>
  </Enumeration>
  <IntReg Name="TriggerModeRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA014</Address>
    <pIndex Offset="4">TriggerSelectorIndex</pIndex>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="TriggerSource" NameSpace="Standard">
    <ToolTip>Where triggers come from.</ToolTip>
    <Description>Where triggers come from.</Description>
    <DisplayName>Trigger Source</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="Software">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="Action0">
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="Action1">
      <Value>2</Value>
    </EnumEntry>
    <pValue>TriggerSourceRegister</pValue>
  </Enumeration>
  <IntReg Name="TriggerSourceRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA018</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Float Name="TriggerDelay" NameSpace="Standard">
    <ToolTip>The time from a trigger to its frame.</ToolTip>
    <Description>The time from a trigger to its frame.</Description>
    <DisplayName>Trigger Delay</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>TriggerDelayRegister</pValue>
    <Min>0.0</Min>
    <Max>1000000.0</Max>
    <Unit>us</Unit>
  </Float>
  <FloatReg Name="TriggerDelayRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA01C</Address>
    <Length>8</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Command Name="TriggerSoftware" NameSpace="Standard">
    <ToolTip>Triggers one frame.</ToolTip>
    <Description>Triggers one frame.</Description>
    <DisplayName>Trigger Software</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>WO</ImposedAccessMode>
    <pValue>TriggerSoftwareRegister</pValue>
    <CommandValue>1</CommandValue>
  </Command>
  <IntReg Name="TriggerSoftwareRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA024</Address>
    <Length>4</Length>
    <AccessMode>WO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Boolean Name="RcSystemReady" NameSpace="Custom">
    <ToolTip>Whether start-up is complete. Before that, images may be slow to come.</ToolTip>
    <Description>Whether start-up is complete. Before that, images may be slow to come.</Description>
    <DisplayName>Rc System Ready</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>RcSystemReadyRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <IntReg Name="RcSystemReadyRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA028</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Boolean Name="RcParamLockDisable" NameSpace="Custom">
    <ToolTip>Whether the REST API may change parameters while a client has control.</ToolTip>
    <Description>Whether the REST API may change parameters while a client has control.</Description>
    <DisplayName>Rc Param Lock Disable</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>RcParamLockDisableRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <IntReg Name="RcParamLockDisableRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA02C</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="ComponentSelector" NameSpace="Standard">
    <ToolTip>The image stream that other features refer to.</ToolTip>
    <Description>The image stream that other features refer to.</Description>
    <DisplayName>Component Selector</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="Intensity">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="IntensityCombined">
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="Disparity">
      <Value>2</Value>
    </EnumEntry>
    <EnumEntry Name="Confidence">
      <Value>3</Value>
    </EnumEntry>
    <EnumEntry Name="Error">
      <Value>4</Value>
    </EnumEntry>
    <pValue>ComponentSelectorIndex</pValue>
    <pSelected>ComponentEnable</pSelected>
    <pSelected>ComponentIDValue</pSelected>
    <pSelected>PixelFormat</pSelected>
    <pSelected>Width</pSelected>
    <pSelected>Height</pSelected>
    <pSelected>Scan3dFocalLength</pSelected>
    <pSelected>Scan3dPrincipalPointU</pSelected>
    <pSelected>Scan3dPrincipalPointV</pSelected>
  </Enumeration>
  <Integer Name="ComponentSelectorIndex">
    <Visibility>Invisible</Visibility>
    <Value>0</Value>
    <Min>0</Min>
    <Max>4</Max>
  </Integer>
  <Boolean Name="ComponentEnable" NameSpace="Standard">
    <ToolTip>Whether the component is sent. It can be changed while streaming.</ToolTip>
    <Description>Whether the component is sent. It can be changed while streaming.</Description>
    <DisplayName>Component Enable</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>ComponentEnableRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <IntReg Name="ComponentEnableRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA030</Address>
    <pIndex Offset="4">ComponentSelectorIndex</pIndex>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="ComponentIDValue" NameSpace="Standard">
    <ToolTip>The component's number.</ToolTip>
    <Description>The component's number.</Description>
    <DisplayName>Component ID Value</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ComponentIDValueRegister</pValue>
  </Integer>
  <IntReg Name="ComponentIDValueRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA044</Address>
    <pIndex Offset="4">ComponentSelectorIndex</pIndex>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="PixelFormat" NameSpace="Standard">
    <ToolTip>The component's pixel format. Intensity and IntensityCombined share theirs.</ToolTip>
    <Description>The component's pixel format. Intensity and IntensityCombined share theirs.</Description>
    <DisplayName>Pixel Format</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="Mono8">
      <pIsAvailable>PixelFormatMono8Available</pIsAvailable>
      <Value>17301505</Value>
    </EnumEntry>
    <EnumEntry Name="YCbCr411_8">
      <pIsAvailable>PixelFormatYCbCr411_8Available</pIsAvailable>
      <Value>34340954</Value>
    </EnumEntry>
    <EnumEntry Name="Coord3D_C16">
      <pIsAvailable>PixelFormatCoord3D_C16Available</pIsAvailable>
      <Value>17825976</Value>
    </EnumEntry>
    <EnumEntry Name="Confidence8">
      <pIsAvailable>PixelFormatConfidence8Available</pIsAvailable>
      <Value>17301702</Value>
    </EnumEntry>
    <EnumEntry Name="Error8">
      <pIsAvailable>PixelFormatError8Available</pIsAvailable>
      <Value>2164785153</Value>
    </EnumEntry>
    <pValue>PixelFormatRegister</pValue>
  </Enumeration>
  <IntSwissKnife Name="PixelFormatMono8Available">
    <Visibility>Invisible</Visibility>
    <pVariable Name="INDEX">ComponentSelectorIndex</pVariable>
    <Formula>(INDEX = 0) || (INDEX = 1)</Formula>
  </IntSwissKnife>
  <IntSwissKnife Name="PixelFormatYCbCr411_8Available">
    <Visibility>Invisible</Visibility>
    <pVariable Name="INDEX">ComponentSelectorIndex</pVariable>
    <Formula>(INDEX = 0) || (INDEX = 1)</Formula>
  </IntSwissKnife>
  <IntSwissKnife Name="PixelFormatCoord3D_C16Available">
    <Visibility>Invisible</Visibility>
    <pVariable Name="INDEX">ComponentSelectorIndex</pVariable>
    <Formula>(INDEX = 2)</Formula>
  </IntSwissKnife>
  <IntSwissKnife Name="PixelFormatConfidence8Available">
    <Visibility>Invisible</Visibility>
    <pVariable Name="INDEX">ComponentSelectorIndex</pVariable>
    <Formula>(INDEX = 3)</Formula>
  </IntSwissKnife>
  <IntSwissKnife Name="PixelFormatError8Available">
    <Visibility>Invisible</Visibility>
    <pVariable Name="INDEX">ComponentSelectorIndex</pVariable>
    <Formula>(INDEX = 4)</Formula>
  </IntSwissKnife>
  <IntReg Name="PixelFormatRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA058</Address>
    <pIndex Offset="4">ComponentSelectorIndex</pIndex>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="Width" NameSpace="Standard">
    <ToolTip>The width of the component's images.</ToolTip>
    <Description>The width of the component's images.</Description>
    <DisplayName>Width</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>WidthRegister</pValue>
    <Min>1</Min>
    <Max>1280</Max>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="WidthRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA06C</Address>
    <pIndex Offset="4">ComponentSelectorIndex</pIndex>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <pInvalidator>PixelFormat</pInvalidator>
    <pInvalidator>DepthQuality</pInvalidator>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="Height" NameSpace="Standard">
    <ToolTip>The height of the component's images.</ToolTip>
    <Description>The height of the component's images.</Description>
    <DisplayName>Height</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>HeightRegister</pValue>
    <Min>1</Min>
    <Max>1920</Max>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="HeightRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA080</Address>
    <pIndex Offset="4">ComponentSelectorIndex</pIndex>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <pInvalidator>PixelFormat</pInvalidator>
    <pInvalidator>DepthQuality</pInvalidator>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="WidthMax" NameSpace="Standard">
    <ToolTip>The width of the widest component.</ToolTip>
    <Description>The width of the widest component.</Description>
    <DisplayName>Width Max</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>WidthMaxRegister</pValue>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="WidthMaxRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA094</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="HeightMax" NameSpace="Standard">
    <ToolTip>The height of the tallest component.</ToolTip>
    <Description>The height of the tallest component.</Description>
    <DisplayName>Height Max</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>HeightMaxRegister</pValue>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="HeightMaxRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA098</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="SensorWidth" NameSpace="Standard">
    <ToolTip>The width of one camera's image.</ToolTip>
    <Description>The width of one camera's image.</Description>
    <DisplayName>Sensor Width</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>SensorWidthRegister</pValue>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="SensorWidthRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA09C</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="SensorHeight" NameSpace="Standard">
    <ToolTip>The height of one camera's image.</ToolTip>
    <Description>The height of one camera's image.</Description>
    <DisplayName>Sensor Height</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>SensorHeightRegister</pValue>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="SensorHeightRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0A0</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="OffsetX" NameSpace="Standard">
    <ToolTip>The first column that is sent. Images are always whole.</ToolTip>
    <Description>The first column that is sent. Images are always whole.</Description>
    <DisplayName>Offset X</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>OffsetXRegister</pValue>
    <Min>0</Min>
    <Max>0</Max>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="OffsetXRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0A4</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="OffsetY" NameSpace="Standard">
    <ToolTip>The first row that is sent. Images are always whole.</ToolTip>
    <Description>The first row that is sent. Images are always whole.</Description>
    <DisplayName>Offset Y</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>OffsetYRegister</pValue>
    <Min>0</Min>
    <Max>0</Max>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="OffsetYRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0A8</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="AcquisitionMultiPartMode" NameSpace="Custom">
    <ToolTip>Whether a multi-part buffer holds one component, or all that are enabled.</ToolTip>
    <Description>Whether a multi-part buffer holds one component, or all that are enabled.</Description>
    <DisplayName>Acquisition Multi Part Mode</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="SingleComponent">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="SynchronizedComponents">
      <Value>1</Value>
    </EnumEntry>
    <pValue>AcquisitionMultiPartModeRegister</pValue>
  </Enumeration>
  <IntReg Name="AcquisitionMultiPartModeRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0AC</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="AcquisitionAlternateFilter" NameSpace="Custom">
    <ToolTip>Which camera images are sent while an output alternates.</ToolTip>
    <Description>Which camera images are sent while an output alternates.</Description>
    <DisplayName>Acquisition Alternate Filter</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="Off">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="OnlyHigh">
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="OnlyLow">
      <Value>2</Value>
    </EnumEntry>
    <pValue>AcquisitionAlternateFilterRegister</pValue>
  </Enumeration>
  <IntReg Name="AcquisitionAlternateFilterRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0B0</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="PayloadSize" NameSpace="Standard">
    <ToolTip>The size of the largest buffer that any setting can give, with chunks. It is larger for multi-part.</ToolTip>
    <Description>The size of the largest buffer that any setting can give, with chunks. It is larger for multi-part.</Description>
    <DisplayName>Payload Size</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>PayloadSizeRegister</pValue>
    <Unit>B</Unit>
  </Integer>
  <IntReg Name="PayloadSizeRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0B4</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <pInvalidator>GevSCCFGMultiPart</pInvalidator>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="GainSelector" NameSpace="Standard">
    <ToolTip>The channels that Gain acts on.</ToolTip>
    <Description>The channels that Gain acts on.</Description>
    <DisplayName>Gain Selector</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <EnumEntry Name="All">
      <Value>0</Value>
    </EnumEntry>
    <pValue>GainSelectorRegister</pValue>
  </Enumeration>
  <IntReg Name="GainSelectorRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0B8</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Float Name="AcquisitionFrameRate" NameSpace="Standard">
    <ToolTip>The frame rate, which is also the highest rate of depth images.</ToolTip>
    <Description>The frame rate, which is also the highest rate of depth images.</Description>
    <DisplayName>Acquisition Frame Rate</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>AcquisitionFrameRateRegister</pValue>
    <Min>1.0</Min>
    <Max>25.0</Max>
    <Unit>Hz</Unit>
  </Float>
  <FloatReg Name="AcquisitionFrameRateRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0BC</Address>
    <Length>8</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Enumeration Name="ExposureAuto" NameSpace="Standard">
    <ToolTip>How exposure time and gain are chosen. Changing to Off keeps their last values.</ToolTip>
    <Description>How exposure time and gain are chosen. Changing to Off keeps their last values.</Description>
    <DisplayName>Exposure Auto</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="Off">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="Continuous">
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="Out1High">
      <Value>2</Value>
    </EnumEntry>
    <EnumEntry Name="AdaptiveOut1">
      <Value>3</Value>
    </EnumEntry>
    <EnumEntry Name="HDR">
      <Value>4</Value>
    </EnumEntry>
    <pValue>ExposureAutoRegister</pValue>
  </Enumeration>
  <IntReg Name="ExposureAutoRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0C4</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Float Name="RcExposureAutoAverageMax" NameSpace="Custom">
    <ToolTip>The mean brightness that automatic exposure aims at while nothing clips.</ToolTip>
    <Description>The mean brightness that automatic exposure aims at while nothing clips.</Description>
    <DisplayName>Rc Exposure Auto Average Max</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>RcExposureAutoAverageMaxRegister</pValue>
    <Min>0.0</Min>
    <Max>1.0</Max>
  </Float>
  <FloatReg Name="RcExposureAutoAverageMaxRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0C8</Address>
    <Length>8</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="RcExposureAutoAverageMin" NameSpace="Custom">
    <ToolTip>The mean brightness below which automatic exposure lets highlights clip.</ToolTip>
    <Description>The mean brightness below which automatic exposure lets highlights clip.</Description>
    <DisplayName>Rc Exposure Auto Average Min</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>RcExposureAutoAverageMinRegister</pValue>
    <Min>0.0</Min>
    <Max>1.0</Max>
  </Float>
  <FloatReg Name="RcExposureAutoAverageMinRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0D0</Address>
    <Length>8</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="ExposureTime" NameSpace="Standard">
    <ToolTip>The exposure time while exposure is manual.</ToolTip>
    <Description>The exposure time while exposure is manual.</Description>
    <DisplayName>Exposure Time</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>ExposureTimeRegister</pValue>
    <Min>66.0</Min>
    <Max>18000.0</Max>
    <Unit>us</Unit>
  </Float>
  <FloatReg Name="ExposureTimeRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0D8</Address>
    <Length>8</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="ExposureTimeAutoMax" NameSpace="Custom">
    <ToolTip>The longest automatic exposure time. Beyond it, gain makes up the brightness.</ToolTip>
    <Description>The longest automatic exposure time. Beyond it, gain makes up the brightness.</Description>
    <DisplayName>Exposure Time Auto Max</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>ExposureTimeAutoMaxRegister</pValue>
    <Min>66.0</Min>
    <Max>18000.0</Max>
    <Unit>us</Unit>
  </Float>
  <FloatReg Name="ExposureTimeAutoMaxRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0E0</Address>
    <Length>8</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Integer Name="ExposureRegionOffsetX" NameSpace="Custom">
    <ToolTip>The first column of the region that automatic exposure looks at.</ToolTip>
    <Description>The first column of the region that automatic exposure looks at.</Description>
    <DisplayName>Exposure Region Offset X</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>ExposureRegionOffsetXRegister</pValue>
    <Min>0</Min>
    <Max>1279</Max>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="ExposureRegionOffsetXRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0E8</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="ExposureRegionOffsetY" NameSpace="Custom">
    <ToolTip>The first row of the region that automatic exposure looks at.</ToolTip>
    <Description>The first row of the region that automatic exposure looks at.</Description>
    <DisplayName>Exposure Region Offset Y</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>ExposureRegionOffsetYRegister</pValue>
    <Min>0</Min>
    <Max>959</Max>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="ExposureRegionOffsetYRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0EC</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="ExposureRegionWidth" NameSpace="Custom">
    <ToolTip>The width of the automatic exposure region; 0 for the whole image.</ToolTip>
    <Description>The width of the automatic exposure region; 0 for the whole image.</Description>
    <DisplayName>Exposure Region Width</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>ExposureRegionWidthRegister</pValue>
    <Min>0</Min>
    <Max>1279</Max>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="ExposureRegionWidthRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0F0</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="ExposureRegionHeight" NameSpace="Custom">
    <ToolTip>The height of the automatic exposure region; 0 for the whole image.</ToolTip>
    <Description>The height of the automatic exposure region; 0 for the whole image.</Description>
    <DisplayName>Exposure Region Height</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>ExposureRegionHeightRegister</pValue>
    <Min>0</Min>
    <Max>959</Max>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="ExposureRegionHeightRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0F4</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Float Name="Gain" NameSpace="Standard">
    <ToolTip>The gain while exposure is manual. It amplifies noise too.</ToolTip>
    <Description>The gain while exposure is manual. It amplifies noise too.</Description>
    <DisplayName>Gain</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>GainRegister</pValue>
    <Min>0.0</Min>
    <Max>18.0</Max>
    <Unit>dB</Unit>
  </Float>
  <FloatReg Name="GainRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0F8</Address>
    <Length>8</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="Gamma" NameSpace="Standard">
    <ToolTip>Brightness is raised to this power. Below 1, shadows get brighter.</ToolTip>
    <Description>Brightness is raised to this power. Below 1, shadows get brighter.</Description>
    <DisplayName>Gamma</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>GammaRegister</pValue>
    <Min>0.1</Min>
    <Max>10.0</Max>
  </Float>
  <FloatReg Name="GammaRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA100</Address>
    <Length>8</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Enumeration Name="BalanceWhiteAuto" NameSpace="Standard">
    <ToolTip>Whether white balance is automatic. Switching it off keeps the last ratios.</ToolTip>
    <Description>Whether white balance is automatic. Switching it off keeps the last ratios.</Description>
    <DisplayName>Balance White Auto</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="Off">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="Continuous">
      <Value>1</Value>
    </EnumEntry>
    <pValue>BalanceWhiteAutoRegister</pValue>
  </Enumeration>
  <IntReg Name="BalanceWhiteAutoRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA108</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="BalanceRatioSelector" NameSpace="Standard">
    <ToolTip>The colour that BalanceRatio refers to.</ToolTip>
    <Description>The colour that BalanceRatio refers to.</Description>
    <DisplayName>Balance Ratio Selector</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="Red">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="Blue">
      <Value>1</Value>
    </EnumEntry>
    <pValue>BalanceRatioSelectorIndex</pValue>
    <pSelected>BalanceRatio</pSelected>
  </Enumeration>
  <Integer Name="BalanceRatioSelectorIndex">
    <Visibility>Invisible</Visibility>
    <Value>0</Value>
    <Min>0</Min>
    <Max>1</Max>
  </Integer>
  <Float Name="BalanceRatio" NameSpace="Standard">
    <ToolTip>The weight of the selected colour against green while white balance is manual.</ToolTip>
    <Description>The weight of the selected colour against green while white balance is manual.</Description>
    <DisplayName>Balance Ratio</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>BalanceRatioRegister</pValue>
    <Min>0.125</Min>
    <Max>8.0</Max>
  </Float>
  <FloatReg Name="BalanceRatioRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA10C</Address>
    <pIndex Offset="8">BalanceRatioSelectorIndex</pIndex>
    <Length>8</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Enumeration Name="DepthAcquisitionMode" NameSpace="Custom">
    <ToolTip>Whether depth is computed all the time, or once for each trigger; with Out1, by the projector's light.</ToolTip>
    <Description>Whether depth is computed all the time, or once for each trigger; with Out1, by the projector's light.</Description>
    <DisplayName>Depth Acquisition Mode</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="Continuous">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="SingleFrame">
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="SingleFrameOut1">
      <Value>2</Value>
    </EnumEntry>
    <pValue>DepthAcquisitionModeRegister</pValue>
  </Enumeration>
  <IntReg Name="DepthAcquisitionModeRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA11C</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Float Name="DepthExposureAdaptTimeout" NameSpace="Custom">
    <ToolTip>How long a trigger may wait for automatic exposure to settle.</ToolTip>
    <Description>How long a trigger may wait for automatic exposure to settle.</Description>
    <DisplayName>Depth Exposure Adapt Timeout</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>DepthExposureAdaptTimeoutRegister</pValue>
    <Min>0.0</Min>
    <Max>2.0</Max>
    <Unit>s</Unit>
  </Float>
  <FloatReg Name="DepthExposureAdaptTimeoutRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA120</Address>
    <Length>8</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Enumeration Name="DepthQuality" NameSpace="Custom">
    <ToolTip>Depth images of a sixth, a quarter, half or all of the camera's size. StaticHigh is High and static.</ToolTip>
    <Description>Depth images of a sixth, a quarter, half or all of the camera's size. StaticHigh is High and static.</Description>
    <DisplayName>Depth Quality</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="Low">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="Medium">
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="High">
      <Value>2</Value>
    </EnumEntry>
    <EnumEntry Name="Full">
      <Value>3</Value>
    </EnumEntry>
    <EnumEntry Name="StaticHigh">
      <Value>4</Value>
    </EnumEntry>
    <pValue>DepthQualityRegister</pValue>
  </Enumeration>
  <IntReg Name="DepthQualityRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA128</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Boolean Name="DepthStaticScene" NameSpace="Custom">
    <ToolTip>Averages eight frames before matching, at High and Full quality.</ToolTip>
    <Description>Averages eight frames before matching, at High and Full quality.</Description>
    <DisplayName>Depth Static Scene</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>DepthStaticSceneRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <IntReg Name="DepthStaticSceneRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA12C</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Boolean Name="DepthDoubleShot" NameSpace="Custom">
    <ToolTip>Fills holes from a second pass: without the projector while Out1 alternates, or else at half the size.</ToolTip>
    <Description>Fills holes from a second pass: without the projector while Out1 alternates, or else at half the size.</Description>
    <DisplayName>Depth Double Shot</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>DepthDoubleShotRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <IntReg Name="DepthDoubleShotRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA130</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Boolean Name="DepthSmooth" NameSpace="Custom">
    <ToolTip>Smooths surfaces and keeps their edges.</ToolTip>
    <Description>Smooths surfaces and keeps their edges.</Description>
    <DisplayName>Depth Smooth</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>DepthSmoothRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <IntReg Name="DepthSmoothRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA134</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="DepthDispRange" NameSpace="Custom">
    <ToolTip>The largest disparity at High quality. It gives the same minimum distance at the others.</ToolTip>
    <Description>The largest disparity at High quality. It gives the same minimum distance at the others.</Description>
    <DisplayName>Depth Disp Range</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>DepthDispRangeRegister</pValue>
    <Min>32</Min>
    <Max>512</Max>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="DepthDispRangeRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA138</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="DepthFill" NameSpace="Custom">
    <ToolTip>How far a hole's border may deviate from a plane for the hole to be filled; 0 fills none.</ToolTip>
    <Description>How far a hole's border may deviate from a plane for the hole to be filled; 0 fills none.</Description>
    <DisplayName>Depth Fill</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>DepthFillRegister</pValue>
    <Min>0</Min>
    <Max>4</Max>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="DepthFillRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA13C</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="DepthSeg" NameSpace="Custom">
    <ToolTip>Smaller regions of disparities are removed, and only smaller holes are filled.</ToolTip>
    <Description>Smaller regions of disparities are removed, and only smaller holes are filled.</Description>
    <DisplayName>Depth Seg</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>DepthSegRegister</pValue>
    <Min>0</Min>
    <Max>4000</Max>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="DepthSegRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA140</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="DepthMedian" NameSpace="Custom">
    <ToolTip>The side of the median filter's window; 1 is off.</ToolTip>
    <Description>The side of the median filter's window; 1 is off.</Description>
    <DisplayName>Depth Median</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>DepthMedianRegister</pValue>
    <Min>1</Min>
    <Max>5</Max>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="DepthMedianRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA144</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Float Name="DepthMinConf" NameSpace="Custom">
    <ToolTip>Pixels of less confidence are invalid.</ToolTip>
    <Description>Pixels of less confidence are invalid.</Description>
    <DisplayName>Depth Min Conf</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>DepthMinConfRegister</pValue>
    <Min>0.0</Min>
    <Max>1.0</Max>
  </Float>
  <FloatReg Name="DepthMinConfRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA148</Address>
    <Length>8</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="DepthMinDepth" NameSpace="Custom">
    <ToolTip>The nearest distance to measure. A larger one makes matching faster.</ToolTip>
    <Description>The nearest distance to measure. A larger one makes matching faster.</Description>
    <DisplayName>Depth Min Depth</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>DepthMinDepthRegister</pValue>
    <Min>0.1</Min>
    <Max>100.0</Max>
    <Unit>m</Unit>
  </Float>
  <FloatReg Name="DepthMinDepthRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA150</Address>
    <Length>8</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="DepthMaxDepth" NameSpace="Custom">
    <ToolTip>Pixels farther away are invalid. The maximum permits any distance.</ToolTip>
    <Description>Pixels farther away are invalid. The maximum permits any distance.</Description>
    <DisplayName>Depth Max Depth</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>DepthMaxDepthRegister</pValue>
    <Min>0.1</Min>
    <Max>100.0</Max>
    <Unit>m</Unit>
  </Float>
  <FloatReg Name="DepthMaxDepthRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA158</Address>
    <Length>8</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="DepthMaxDepthErr" NameSpace="Custom">
    <ToolTip>Pixels with a larger depth error are invalid. The maximum permits any error.</ToolTip>
    <Description>Pixels with a larger depth error are invalid. The maximum permits any error.</Description>
    <DisplayName>Depth Max Depth Err</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>DepthMaxDepthErrRegister</pValue>
    <Min>0.01</Min>
    <Max>100.0</Max>
    <Unit>m</Unit>
  </Float>
  <FloatReg Name="DepthMaxDepthErrRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA160</Address>
    <Length>8</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Command Name="DepthAcquisitionTrigger" NameSpace="Custom">
    <ToolTip>Computes one depth image in the single-frame modes.</ToolTip>
    <Description>Computes one depth image in the single-frame modes.</Description>
    <DisplayName>Depth Acquisition Trigger</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>WO</ImposedAccessMode>
    <pValue>DepthAcquisitionTriggerRegister</pValue>
    <CommandValue>1</CommandValue>
  </Command>
  <IntReg Name="DepthAcquisitionTriggerRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA168</Address>
    <Length>4</Length>
    <AccessMode>WO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="Scan3dDistanceUnit" NameSpace="Standard">
    <ToolTip>The unit of disparities.</ToolTip>
    <Description>The unit of disparities.</Description>
    <DisplayName>Scan3d Distance Unit</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <EnumEntry Name="Pixel">
      <Value>0</Value>
    </EnumEntry>
    <pValue>Scan3dDistanceUnitRegister</pValue>
  </Enumeration>
  <IntReg Name="Scan3dDistanceUnitRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA16C</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="Scan3dOutputMode" NameSpace="Standard">
    <ToolTip>What the Disparity component holds.</ToolTip>
    <Description>What the Disparity component holds.</Description>
    <DisplayName>Scan3d Output Mode</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <EnumEntry Name="DisparityC">
      <Value>0</Value>
    </EnumEntry>
    <pValue>Scan3dOutputModeRegister</pValue>
  </Enumeration>
  <IntReg Name="Scan3dOutputModeRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA170</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Float Name="Scan3dCoordinateScale" NameSpace="Standard">
    <ToolTip>Pixels per step of Disparity and Error.</ToolTip>
    <Description>Pixels per step of Disparity and Error.</Description>
    <DisplayName>Scan3d Coordinate Scale</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>Scan3dCoordinateScaleRegister</pValue>
  </Float>
  <FloatReg Name="Scan3dCoordinateScaleRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA174</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="Scan3dCoordinateOffset" NameSpace="Standard">
    <ToolTip>What to add to a scaled disparity.</ToolTip>
    <Description>What to add to a scaled disparity.</Description>
    <DisplayName>Scan3d Coordinate Offset</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>Scan3dCoordinateOffsetRegister</pValue>
    <Unit>px</Unit>
  </Float>
  <FloatReg Name="Scan3dCoordinateOffsetRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA17C</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Boolean Name="Scan3dInvalidDataFlag" NameSpace="Standard">
    <ToolTip>Whether a value marks invalid disparities.</ToolTip>
    <Description>Whether a value marks invalid disparities.</Description>
    <DisplayName>Scan3d Invalid Data Flag</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>Scan3dInvalidDataFlagRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <IntReg Name="Scan3dInvalidDataFlagRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA184</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Float Name="Scan3dInvalidDataValue" NameSpace="Standard">
    <ToolTip>The value that marks an invalid disparity.</ToolTip>
    <Description>The value that marks an invalid disparity.</Description>
    <DisplayName>Scan3d Invalid Data Value</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>Scan3dInvalidDataValueRegister</pValue>
  </Float>
  <FloatReg Name="Scan3dInvalidDataValueRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA188</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="Scan3dBaseline" NameSpace="Standard">
    <ToolTip>The distance between the two cameras.</ToolTip>
    <Description>The distance between the two cameras.</Description>
    <DisplayName>Scan3d Baseline</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>Scan3dBaselineRegister</pValue>
    <Unit>m</Unit>
  </Float>
  <FloatReg Name="Scan3dBaselineRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA190</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="Baseline" NameSpace="Custom">
    <ToolTip>The distance between the two cameras.</ToolTip>
    <Description>The distance between the two cameras.</Description>
    <DisplayName>Baseline</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>BaselineRegister</pValue>
    <Unit>m</Unit>
  </Float>
  <FloatReg Name="BaselineRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA198</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="FocalLengthFactor" NameSpace="Custom">
    <ToolTip>The focal length of an image one pixel wide. Multiply it by an image's width.</ToolTip>
    <Description>The focal length of an image one pixel wide. Multiply it by an image's width.</Description>
    <DisplayName>Focal Length Factor</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>FocalLengthFactorRegister</pValue>
  </Float>
  <FloatReg Name="FocalLengthFactorRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA1A0</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="Scan3dFocalLength" NameSpace="Standard">
    <ToolTip>The focal length of the component's images.</ToolTip>
    <Description>The focal length of the component's images.</Description>
    <DisplayName>Scan3d Focal Length</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>Scan3dFocalLengthRegister</pValue>
    <Unit>px</Unit>
  </Float>
  <FloatReg Name="Scan3dFocalLengthRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA1A8</Address>
    <pIndex Offset="8">ComponentSelectorIndex</pIndex>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <pInvalidator>DepthQuality</pInvalidator>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="Scan3dPrincipalPointU" NameSpace="Standard">
    <ToolTip>The optical axis's column, with pixel centres at +0.5.</ToolTip>
    <Description>The optical axis's column, with pixel centres at +0.5.</Description>
    <DisplayName>Scan3d Principal Point U</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>Scan3dPrincipalPointURegister</pValue>
    <Unit>px</Unit>
  </Float>
  <FloatReg Name="Scan3dPrincipalPointURegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA1D0</Address>
    <pIndex Offset="8">ComponentSelectorIndex</pIndex>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <pInvalidator>DepthQuality</pInvalidator>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="Scan3dPrincipalPointV" NameSpace="Standard">
    <ToolTip>The optical axis's row, with pixel centres at +0.5.</ToolTip>
    <Description>The optical axis's row, with pixel centres at +0.5.</Description>
    <DisplayName>Scan3d Principal Point V</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>Scan3dPrincipalPointVRegister</pValue>
    <Unit>px</Unit>
  </Float>
  <FloatReg Name="Scan3dPrincipalPointVRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA1F8</Address>
    <pIndex Offset="8">ComponentSelectorIndex</pIndex>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <pInvalidator>DepthQuality</pInvalidator>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Enumeration Name="LineSelector" NameSpace="Standard">
    <ToolTip>The line that other features refer to.</ToolTip>
    <Description>The line that other features refer to.</Description>
    <DisplayName>Line Selector</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="Out1">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="Out2">
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="In1">
      <Value>2</Value>
    </EnumEntry>
    <EnumEntry Name="In2">
      <Value>3</Value>
    </EnumEntry>
    <pValue>LineSelectorIndex</pValue>
    <pSelected>LineMode</pSelected>
    <pSelected>LineSource</pSelected>
    <pSelected>RcLineRatio</pSelected>
    <pSelected>LineStatus</pSelected>
  </Enumeration>
  <Integer Name="LineSelectorIndex">
    <Visibility>Invisible</Visibility>
    <Value>0</Value>
    <Min>0</Min>
    <Max>3</Max>
  </Integer>
  <Enumeration Name="LineMode" NameSpace="Standard">
    <ToolTip>The line's direction.</ToolTip>
    <Description>The line's direction.</Description>
    <DisplayName>Line Mode</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <EnumEntry Name="Input">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="Output">
      <Value>1</Value>
    </EnumEntry>
    <pValue>LineModeRegister</pValue>
  </Enumeration>
  <IntReg Name="LineModeRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA220</Address>
    <pIndex Offset="4">LineSelectorIndex</pIndex>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="LineSource" NameSpace="Standard">
    <ToolTip>When the output is high. Out1 drives the projector of the simulated scenes.</ToolTip>
    <Description>When the output is high. Out1 drives the projector of the simulated scenes.</Description>
    <DisplayName>Line Source</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="Low">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="High">
      <pIsAvailable>LineSourceHighAvailable</pIsAvailable>
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="ExposureActive">
      <pIsAvailable>LineSourceExposureActiveAvailable</pIsAvailable>
      <Value>2</Value>
    </EnumEntry>
    <EnumEntry Name="ExposureAlternateActive">
      <pIsAvailable>LineSourceExposureAlternateActiveAvailable</pIsAvailable>
      <Value>3</Value>
    </EnumEntry>
    <pValue>LineSourceRegister</pValue>
  </Enumeration>
  <IntSwissKnife Name="LineSourceHighAvailable">
    <Visibility>Invisible</Visibility>
    <pVariable Name="INDEX">LineSelectorIndex</pVariable>
    <Formula>(INDEX = 0) || (INDEX = 1)</Formula>
  </IntSwissKnife>
  <IntSwissKnife Name="LineSourceExposureActiveAvailable">
    <Visibility>Invisible</Visibility>
    <pVariable Name="INDEX">LineSelectorIndex</pVariable>
    <Formula>(INDEX = 0) || (INDEX = 1)</Formula>
  </IntSwissKnife>
  <IntSwissKnife Name="LineSourceExposureAlternateActiveAvailable">
    <Visibility>Invisible</Visibility>
    <pVariable Name="INDEX">LineSelectorIndex</pVariable>
    <Formula>(INDEX = 0) || (INDEX = 1)</Formula>
  </IntSwissKnife>
  <IntReg Name="LineSourceRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA230</Address>
    <pIndex Offset="4">LineSelectorIndex</pIndex>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Float Name="RcLineRatio" NameSpace="Custom">
    <ToolTip>For how much of an exposure the output is high in the exposure modes.</ToolTip>
    <Description>For how much of an exposure the output is high in the exposure modes.</Description>
    <DisplayName>Rc Line Ratio</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>RcLineRatioRegister</pValue>
    <Min>0.0</Min>
    <Max>1.0</Max>
  </Float>
  <FloatReg Name="RcLineRatioRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA240</Address>
    <pIndex Offset="8">LineSelectorIndex</pIndex>
    <Length>8</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Boolean Name="LineStatus" NameSpace="Standard">
    <ToolTip>The line's level at this moment. Nothing drives the inputs.</ToolTip>
    <Description>The line's level at this moment. Nothing drives the inputs.</Description>
    <DisplayName>Line Status</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>LineStatusRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <IntReg Name="LineStatusRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA260</Address>
    <pIndex Offset="4">LineSelectorIndex</pIndex>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="LineStatusAll" NameSpace="Standard">
    <ToolTip>The levels of all lines: bit 0 is Out1, then Out2, In1 and In2.</ToolTip>
    <Description>The levels of all lines: bit 0 is Out1, then Out2, In1 and In2.</Description>
    <DisplayName>Line Status All</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>LineStatusAllRegister</pValue>
    <Representation>HexNumber</Representation>
  </Integer>
  <IntReg Name="LineStatusAllRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA270</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Boolean Name="ChunkModeActive" NameSpace="Standard">
    <ToolTip>Whether buffers carry chunks.</ToolTip>
    <Description>Whether buffers carry chunks.</Description>
    <DisplayName>Chunk Mode Active</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>ChunkModeActiveRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <IntReg Name="ChunkModeActiveRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA274</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="ChunkSelector" NameSpace="Standard">
    <ToolTip>The chunk that ChunkEnable refers to.</ToolTip>
    <Description>The chunk that ChunkEnable refers to.</Description>
    <DisplayName>Chunk Selector</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="PartIndex">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="ComponentID">
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="ComponentIDValue">
      <Value>2</Value>
    </EnumEntry>
    <EnumEntry Name="Width">
      <Value>3</Value>
    </EnumEntry>
    <EnumEntry Name="Height">
      <Value>4</Value>
    </EnumEntry>
    <EnumEntry Name="PixelFormat">
      <Value>5</Value>
    </EnumEntry>
    <EnumEntry Name="OffsetX">
      <Value>6</Value>
    </EnumEntry>
    <EnumEntry Name="OffsetY">
      <Value>7</Value>
    </EnumEntry>
    <EnumEntry Name="Timestamp">
      <Value>8</Value>
    </EnumEntry>
    <EnumEntry Name="Scan3dFocalLength">
      <Value>9</Value>
    </EnumEntry>
    <EnumEntry Name="Scan3dPrincipalPointU">
      <Value>10</Value>
    </EnumEntry>
    <EnumEntry Name="Scan3dPrincipalPointV">
      <Value>11</Value>
    </EnumEntry>
    <EnumEntry Name="Scan3dBaseline">
      <Value>12</Value>
    </EnumEntry>
    <EnumEntry Name="Scan3dCoordinateScale">
      <Value>13</Value>
    </EnumEntry>
    <EnumEntry Name="Scan3dCoordinateOffset">
      <Value>14</Value>
    </EnumEntry>
    <EnumEntry Name="Scan3dInvalidDataFlag">
      <Value>15</Value>
    </EnumEntry>
    <EnumEntry Name="Scan3dInvalidDataValue">
      <Value>16</Value>
    </EnumEntry>
    <EnumEntry Name="LineSource">
      <Value>17</Value>
    </EnumEntry>
    <EnumEntry Name="RcLineRatio">
      <Value>18</Value>
    </EnumEntry>
    <EnumEntry Name="LineStatusAll">
      <Value>19</Value>
    </EnumEntry>
    <EnumEntry Name="ExposureTime">
      <Value>20</Value>
    </EnumEntry>
    <EnumEntry Name="Gain">
      <Value>21</Value>
    </EnumEntry>
    <EnumEntry Name="RcBrightness">
      <Value>22</Value>
    </EnumEntry>
    <EnumEntry Name="RcNoise">
      <Value>23</Value>
    </EnumEntry>
    <EnumEntry Name="RcOut1Reduction">
      <Value>24</Value>
    </EnumEntry>
    <EnumEntry Name="RcAutoExposureAdapting">
      <Value>25</Value>
    </EnumEntry>
    <EnumEntry Name="RcTest">
      <Value>26</Value>
    </EnumEntry>
    <EnumEntry Name="RcMinDepth">
      <Value>27</Value>
    </EnumEntry>
    <EnumEntry Name="RcMaxDepth">
      <Value>28</Value>
    </EnumEntry>
    <EnumEntry Name="Image">
      <Value>29</Value>
    </EnumEntry>
    <pValue>ChunkSelectorIndex</pValue>
    <pSelected>ChunkEnable</pSelected>
  </Enumeration>
  <Integer Name="ChunkSelectorIndex">
    <Visibility>Invisible</Visibility>
    <Value>0</Value>
    <Min>0</Min>
    <Max>29</Max>
  </Integer>
  <Boolean Name="ChunkEnable" NameSpace="Standard">
    <ToolTip>Whether the chunk is sent. Each connection starts with all of them, and the image always is.</ToolTip>
    <Description>Whether the chunk is sent. Each connection starts with all of them, and the image always is.</Description>
    <DisplayName>Chunk Enable</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>ChunkEnableRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <IntReg Name="ChunkEnableRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA278</Address>
    <pIndex Offset="4">ChunkSelectorIndex</pIndex>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="ChunkComponentSelector" NameSpace="Standard">
    <ToolTip>The component that other chunk features refer to.</ToolTip>
    <Description>The component that other chunk features refer to.</Description>
    <DisplayName>Chunk Component Selector</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="Intensity">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="IntensityCombined">
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="Disparity">
      <Value>2</Value>
    </EnumEntry>
    <EnumEntry Name="Confidence">
      <Value>3</Value>
    </EnumEntry>
    <EnumEntry Name="Error">
      <Value>4</Value>
    </EnumEntry>
    <pValue>ChunkComponentSelectorIndex</pValue>
    <pSelected>ChunkPartIndex</pSelected>
    <pSelected>ChunkComponentID</pSelected>
    <pSelected>ChunkComponentIDValue</pSelected>
    <pSelected>ChunkWidth</pSelected>
    <pSelected>ChunkHeight</pSelected>
    <pSelected>ChunkScan3dFocalLength</pSelected>
    <pSelected>ChunkScan3dPrincipalPointU</pSelected>
    <pSelected>ChunkScan3dPrincipalPointV</pSelected>
    <pSelected>ChunkScan3dBaseline</pSelected>
  </Enumeration>
  <Integer Name="ChunkComponentSelectorIndex">
    <Visibility>Invisible</Visibility>
    <Value>0</Value>
    <Min>0</Min>
    <Max>4</Max>
  </Integer>
  <Enumeration Name="ChunkLineSelector" NameSpace="Standard">
    <ToolTip>The line that other chunk features refer to.</ToolTip>
    <Description>The line that other chunk features refer to.</Description>
    <DisplayName>Chunk Line Selector</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="Out1">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="Out2">
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="In1">
      <Value>2</Value>
    </EnumEntry>
    <EnumEntry Name="In2">
      <Value>3</Value>
    </EnumEntry>
    <pValue>ChunkLineSelectorIndex</pValue>
    <pSelected>ChunkLineSource</pSelected>
    <pSelected>ChunkRcLineRatio</pSelected>
  </Enumeration>
  <Integer Name="ChunkLineSelectorIndex">
    <Visibility>Invisible</Visibility>
    <Value>0</Value>
    <Min>0</Min>
    <Max>3</Max>
  </Integer>
  <Integer Name="ChunkPartIndex" NameSpace="Custom">
    <ToolTip>Which part of the buffer holds the component; -1 if none does.</ToolTip>
    <Description>Which part of the buffer holds the component; -1 if none does.</Description>
    <DisplayName>Chunk Part Index</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkPartIndexRegister</pValue>
  </Integer>
  <IntReg Name="ChunkPartIndexRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <pIndex Offset="8">ChunkComponentSelectorIndex</pIndex>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkPartIndexPort</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Signed</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="ChunkComponentID" NameSpace="Standard">
    <ToolTip>The component's name.</ToolTip>
    <Description>The component's name.</Description>
    <DisplayName>Chunk Component ID</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <EnumEntry Name="Intensity">
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="IntensityCombined">
      <Value>65281</Value>
    </EnumEntry>
    <EnumEntry Name="Disparity">
      <Value>8</Value>
    </EnumEntry>
    <EnumEntry Name="Confidence">
      <Value>6</Value>
    </EnumEntry>
    <EnumEntry Name="Error">
      <Value>65282</Value>
    </EnumEntry>
    <pValue>ChunkComponentIDRegister</pValue>
  </Enumeration>
  <IntReg Name="ChunkComponentIDRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <pIndex Offset="4">ChunkComponentSelectorIndex</pIndex>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkComponentIDPort</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="ChunkComponentIDValue" NameSpace="Standard">
    <ToolTip>The component's number.</ToolTip>
    <Description>The component's number.</Description>
    <DisplayName>Chunk Component ID Value</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkComponentIDValueRegister</pValue>
  </Integer>
  <IntReg Name="ChunkComponentIDValueRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <pIndex Offset="4">ChunkComponentSelectorIndex</pIndex>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkComponentIDValuePort</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="ChunkWidth" NameSpace="Standard">
    <ToolTip>The width of the image.</ToolTip>
    <Description>The width of the image.</Description>
    <DisplayName>Chunk Width</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkWidthRegister</pValue>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="ChunkWidthRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <pIndex Offset="4">ChunkComponentSelectorIndex</pIndex>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkWidthPort</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="ChunkHeight" NameSpace="Standard">
    <ToolTip>The height of the image.</ToolTip>
    <Description>The height of the image.</Description>
    <DisplayName>Chunk Height</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkHeightRegister</pValue>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="ChunkHeightRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <pIndex Offset="4">ChunkComponentSelectorIndex</pIndex>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkHeightPort</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="ChunkPixelFormat" NameSpace="Standard">
    <ToolTip>The code of the first part's format.</ToolTip>
    <Description>The code of the first part's format.</Description>
    <DisplayName>Chunk Pixel Format</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkPixelFormatRegister</pValue>
  </Integer>
  <IntReg Name="ChunkPixelFormatRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkPixelFormatPort</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="ChunkOffsetX" NameSpace="Standard">
    <ToolTip>The first column. Images are always whole.</ToolTip>
    <Description>The first column. Images are always whole.</Description>
    <DisplayName>Chunk Offset X</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkOffsetXRegister</pValue>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="ChunkOffsetXRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkOffsetXPort</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="ChunkOffsetY" NameSpace="Standard">
    <ToolTip>The first row. Images are always whole.</ToolTip>
    <Description>The first row. Images are always whole.</Description>
    <DisplayName>Chunk Offset Y</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkOffsetYRegister</pValue>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="ChunkOffsetYRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkOffsetYPort</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="ChunkTimestamp" NameSpace="Standard">
    <ToolTip>The middle of the exposure.</ToolTip>
    <Description>The middle of the exposure.</Description>
    <DisplayName>Chunk Timestamp</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkTimestampRegister</pValue>
    <Unit>ns</Unit>
  </Integer>
  <IntReg Name="ChunkTimestampRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkTimestampPort</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Signed</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Float Name="ChunkScan3dFocalLength" NameSpace="Standard">
    <ToolTip>The focal length of the component's images.</ToolTip>
    <Description>The focal length of the component's images.</Description>
    <DisplayName>Chunk Scan3d Focal Length</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkScan3dFocalLengthRegister</pValue>
    <Unit>px</Unit>
  </Float>
  <FloatReg Name="ChunkScan3dFocalLengthRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <pIndex Offset="8">ChunkComponentSelectorIndex</pIndex>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkScan3dFocalLengthPort</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="ChunkScan3dPrincipalPointU" NameSpace="Standard">
    <ToolTip>The optical axis's column, with pixel centres at +0.5.</ToolTip>
    <Description>The optical axis's column, with pixel centres at +0.5.</Description>
    <DisplayName>Chunk Scan3d Principal Point U</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkScan3dPrincipalPointURegister</pValue>
    <Unit>px</Unit>
  </Float>
  <FloatReg Name="ChunkScan3dPrincipalPointURegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <pIndex Offset="8">ChunkComponentSelectorIndex</pIndex>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkScan3dPrincipalPointUPort</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="ChunkScan3dPrincipalPointV" NameSpace="Standard">
    <ToolTip>The optical axis's row, with pixel centres at +0.5.</ToolTip>
    <Description>The optical axis's row, with pixel centres at +0.5.</Description>
    <DisplayName>Chunk Scan3d Principal Point V</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkScan3dPrincipalPointVRegister</pValue>
    <Unit>px</Unit>
  </Float>
  <FloatReg Name="ChunkScan3dPrincipalPointVRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <pIndex Offset="8">ChunkComponentSelectorIndex</pIndex>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkScan3dPrincipalPointVPort</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="ChunkScan3dBaseline" NameSpace="Standard">
    <ToolTip>The distance between the two cameras.</ToolTip>
    <Description>The distance between the two cameras.</Description>
    <DisplayName>Chunk Scan3d Baseline</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkScan3dBaselineRegister</pValue>
    <Unit>m</Unit>
  </Float>
  <FloatReg Name="ChunkScan3dBaselineRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <pIndex Offset="8">ChunkComponentSelectorIndex</pIndex>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkScan3dBaselinePort</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="ChunkScan3dCoordinateScale" NameSpace="Standard">
    <ToolTip>Pixels per step of Disparity and Error.</ToolTip>
    <Description>Pixels per step of Disparity and Error.</Description>
    <DisplayName>Chunk Scan3d Coordinate Scale</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkScan3dCoordinateScaleRegister</pValue>
  </Float>
  <FloatReg Name="ChunkScan3dCoordinateScaleRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkScan3dCoordinateScalePort</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="ChunkScan3dCoordinateOffset" NameSpace="Standard">
    <ToolTip>What to add to a scaled disparity.</ToolTip>
    <Description>What to add to a scaled disparity.</Description>
    <DisplayName>Chunk Scan3d Coordinate Offset</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkScan3dCoordinateOffsetRegister</pValue>
    <Unit>px</Unit>
  </Float>
  <FloatReg Name="ChunkScan3dCoordinateOffsetRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkScan3dCoordinateOffsetPort</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Boolean Name="ChunkScan3dInvalidDataFlag" NameSpace="Standard">
    <ToolTip>Whether a value marks invalid disparities.</ToolTip>
    <Description>Whether a value marks invalid disparities.</Description>
    <DisplayName>Chunk Scan3d Invalid Data Flag</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkScan3dInvalidDataFlagRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <IntReg Name="ChunkScan3dInvalidDataFlagRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkScan3dInvalidDataFlagPort</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Float Name="ChunkScan3dInvalidDataValue" NameSpace="Standard">
    <ToolTip>The value that marks an invalid disparity.</ToolTip>
    <Description>The value that marks an invalid disparity.</Description>
    <DisplayName>Chunk Scan3d Invalid Data Value</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkScan3dInvalidDataValueRegister</pValue>
  </Float>
  <FloatReg Name="ChunkScan3dInvalidDataValueRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkScan3dInvalidDataValuePort</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Enumeration Name="ChunkLineSource" NameSpace="Standard">
    <ToolTip>When the output is high. Out1 drives the projector of the simulated scenes.</ToolTip>
    <Description>When the output is high. Out1 drives the projector of the simulated scenes.</Description>
    <DisplayName>Chunk Line Source</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <EnumEntry Name="Low">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="High">
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="ExposureActive">
      <Value>2</Value>
    </EnumEntry>
    <EnumEntry Name="ExposureAlternateActive">
      <Value>3</Value>
    </EnumEntry>
    <pValue>ChunkLineSourceRegister</pValue>
  </Enumeration>
  <IntReg Name="ChunkLineSourceRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <pIndex Offset="4">ChunkLineSelectorIndex</pIndex>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkLineSourcePort</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Float Name="ChunkRcLineRatio" NameSpace="Custom">
    <ToolTip>For how much of an exposure the output is high in the exposure modes.</ToolTip>
    <Description>For how much of an exposure the output is high in the exposure modes.</Description>
    <DisplayName>Chunk Rc Line Ratio</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkRcLineRatioRegister</pValue>
    <Min>0.0</Min>
    <Max>1.0</Max>
  </Float>
  <FloatReg Name="ChunkRcLineRatioRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <pIndex Offset="8">ChunkLineSelectorIndex</pIndex>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkRcLineRatioPort</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Integer Name="ChunkLineStatusAll" NameSpace="Standard">
    <ToolTip>The levels during the exposure: bit 0 is Out1, then Out2, In1 and In2.</ToolTip>
    <Description>The levels during the exposure: bit 0 is Out1, then Out2, In1 and In2.</Description>
    <DisplayName>Chunk Line Status All</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkLineStatusAllRegister</pValue>
    <Representation>HexNumber</Representation>
  </Integer>
  <IntReg Name="ChunkLineStatusAllRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkLineStatusAllPort</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Float Name="ChunkExposureTime" NameSpace="Standard">
    <ToolTip>The exposure time.</ToolTip>
    <Description>The exposure time.</Description>
    <DisplayName>Chunk Exposure Time</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkExposureTimeRegister</pValue>
    <Unit>us</Unit>
  </Float>
  <FloatReg Name="ChunkExposureTimeRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkExposureTimePort</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="ChunkGain" NameSpace="Standard">
    <ToolTip>The gain.</ToolTip>
    <Description>The gain.</Description>
    <DisplayName>Chunk Gain</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkGainRegister</pValue>
    <Unit>dB</Unit>
  </Float>
  <FloatReg Name="ChunkGainRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkGainPort</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="ChunkRcBrightness" NameSpace="Custom">
    <ToolTip>The left image's mean, from 0 to 1.</ToolTip>
    <Description>The left image's mean, from 0 to 1.</Description>
    <DisplayName>Chunk Rc Brightness</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkRcBrightnessRegister</pValue>
  </Float>
  <FloatReg Name="ChunkRcBrightnessRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkRcBrightnessPort</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="ChunkRcNoise" NameSpace="Custom">
    <ToolTip>The deviation of the left image's noise, from 0 to 1.</ToolTip>
    <Description>The deviation of the left image's noise, from 0 to 1.</Description>
    <DisplayName>Chunk Rc Noise</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkRcNoiseRegister</pValue>
  </Float>
  <FloatReg Name="ChunkRcNoiseRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkRcNoisePort</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="ChunkRcOut1Reduction" NameSpace="Custom">
    <ToolTip>By what share images without the projector are underexposed in the Out1 exposure modes.</ToolTip>
    <Description>By what share images without the projector are underexposed in the Out1 exposure modes.</Description>
    <DisplayName>Chunk Rc Out1 Reduction</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkRcOut1ReductionRegister</pValue>
  </Float>
  <FloatReg Name="ChunkRcOut1ReductionRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkRcOut1ReductionPort</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Boolean Name="ChunkRcAutoExposureAdapting" NameSpace="Custom">
    <ToolTip>Whether automatic exposure has yet to settle.</ToolTip>
    <Description>Whether automatic exposure has yet to settle.</Description>
    <DisplayName>Chunk Rc Auto Exposure Adapting</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkRcAutoExposureAdaptingRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <IntReg Name="ChunkRcAutoExposureAdaptingRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkRcAutoExposureAdaptingPort</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Boolean Name="ChunkRcTest" NameSpace="Custom">
    <ToolTip>Whether the images are a test pattern.</ToolTip>
    <Description>Whether the images are a test pattern.</Description>
    <DisplayName>Chunk Rc Test</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkRcTestRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <IntReg Name="ChunkRcTestRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkRcTestPort</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Float Name="ChunkRcMinDepth" NameSpace="Custom">
    <ToolTip>The nearest distance that is measured.</ToolTip>
    <Description>The nearest distance that is measured.</Description>
    <DisplayName>Chunk Rc Min Depth</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkRcMinDepthRegister</pValue>
    <Unit>m</Unit>
  </Float>
  <FloatReg Name="ChunkRcMinDepthRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkRcMinDepthPort</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Float Name="ChunkRcMaxDepth" NameSpace="Custom">
    <ToolTip>The farthest distance that is measured.</ToolTip>
    <Description>The farthest distance that is measured.</Description>
    <DisplayName>Chunk Rc Max Depth</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ChunkRcMaxDepthRegister</pValue>
    <Unit>m</Unit>
  </Float>
  <FloatReg Name="ChunkRcMaxDepthRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>ChunkRcMaxDepthPort</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <StringReg Name="DeviceVendorName" NameSpace="Standard">
    <ToolTip>Who made the device.</ToolTip>
    <Description>Who made the device.</Description>
    <DisplayName>Device Vendor Name</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <Address>0x0048</Address>
    <Length>32</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
  </StringReg>
  <StringReg Name="DeviceModelName" NameSpace="Standard">
    <ToolTip>The model of the device.</ToolTip>
    <Description>The model of the device.</Description>
    <DisplayName>Device Model Name</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <Address>0x0068</Address>
    <Length>32</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
  </StringReg>
  <StringReg Name="DeviceVersion" NameSpace="Standard">
    <ToolTip>The version of the device.</ToolTip>
    <Description>The version of the device.</Description>
    <DisplayName>Device Version</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <Address>0x0088</Address>
    <Length>32</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
  </StringReg>
  <StringReg Name="DeviceFirmwareVersion" NameSpace="Standard">
    <ToolTip>The version of the firmware.</ToolTip>
    <Description>The version of the firmware.</Description>
    <DisplayName>Device Firmware Version</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <Address>0x0088</Address>
    <Length>32</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
  </StringReg>
  <StringReg Name="DeviceManufacturerInfo" NameSpace="Standard">
    <ToolTip>More about the device, from its maker.</ToolTip>
    <Description>More about the device, from its maker.</Description>
    <DisplayName>Device Manufacturer Info</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <Address>0x00A8</Address>
    <Length>48</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
  </StringReg>
  <StringReg Name="DeviceSerialNumber" NameSpace="Standard">
    <ToolTip>The serial number.</ToolTip>
    <Description>The serial number.</Description>
    <DisplayName>Device Serial Number</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <Address>0x00D8</Address>
    <Length>16</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
  </StringReg>
  <StringReg Name="DeviceID" NameSpace="Standard">
    <ToolTip>The serial number, under its older name.</ToolTip>
    <Description>The serial number, under its older name.</Description>
    <DisplayName>Device ID</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <Address>0x00D8</Address>
    <Length>16</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
  </StringReg>
  <StringReg Name="DeviceUserID" NameSpace="Standard">
    <ToolTip>A name of your choice, which discovery shows.</ToolTip>
    <Description>A name of your choice, which discovery shows.</Description>
    <DisplayName>Device User ID</DisplayName>
    <Visibility>Beginner</Visibility>
    <Address>0x00E8</Address>
    <Length>16</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
  </StringReg>
  <Integer Name="DeviceStreamChannelCount" NameSpace="Standard">
    <ToolTip>How many stream channels there are.</ToolTip>
    <Description>How many stream channels there are.</Description>
    <DisplayName>Device Stream Channel Count</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>DeviceStreamChannelCountRegister</pValue>
  </Integer>
  <IntReg Name="DeviceStreamChannelCountRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0904</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Command Name="TimestampLatch" NameSpace="Standard">
    <ToolTip>Copies the clock into TimestampLatchValue.</ToolTip>
    <Description>Copies the clock into TimestampLatchValue.</Description>
    <DisplayName>Timestamp Latch</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>WO</ImposedAccessMode>
    <pValue>TimestampLatchRegister</pValue>
    <CommandValue>2</CommandValue>
  </Command>
  <IntReg Name="TimestampLatchRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0944</Address>
    <Length>4</Length>
    <AccessMode>WO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Command Name="TimestampReset" NameSpace="Standard">
    <ToolTip>Sets the clock to zero.</ToolTip>
    <Description>Sets the clock to zero.</Description>
    <DisplayName>Timestamp Reset</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>WO</ImposedAccessMode>
    <pValue>TimestampResetRegister</pValue>
    <CommandValue>1</CommandValue>
  </Command>
  <IntReg Name="TimestampResetRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0944</Address>
    <Length>4</Length>
    <AccessMode>WO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="TimestampLatchValue" NameSpace="Standard">
    <ToolTip>The clock at the last TimestampLatch.</ToolTip>
    <Description>The clock at the last TimestampLatch.</Description>
    <DisplayName>Timestamp Latch Value</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>TimestampLatchValueRegister</pValue>
    <Unit>ns</Unit>
  </Integer>
  <IntReg Name="TimestampLatchValueRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0948</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <pInvalidator>TimestampLatch</pInvalidator>
    <Sign>Signed</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevVersionMajor" NameSpace="Standard">
    <ToolTip>The major version of GigE Vision.</ToolTip>
    <Description>The major version of GigE Vision.</Description>
    <DisplayName>Gev Version Major</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevVersionMajorRegister</pValue>
  </Integer>
  <MaskedIntReg Name="GevVersionMajorRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <LSB>15</LSB>
    <MSB>0</MSB>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Integer Name="GevVersionMinor" NameSpace="Standard">
    <ToolTip>The minor version of GigE Vision.</ToolTip>
    <Description>The minor version of GigE Vision.</Description>
    <DisplayName>Gev Version Minor</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevVersionMinorRegister</pValue>
  </Integer>
  <MaskedIntReg Name="GevVersionMinorRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0000</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <LSB>31</LSB>
    <MSB>16</MSB>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Integer Name="GevNumberOfInterfaces" NameSpace="Standard">
    <ToolTip>How many network interfaces there are.</ToolTip>
    <Description>How many network interfaces there are.</Description>
    <DisplayName>Gev Number Of Interfaces</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevNumberOfInterfacesRegister</pValue>
  </Integer>
  <IntReg Name="GevNumberOfInterfacesRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0600</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevInterfaceSelector" NameSpace="Standard">
    <ToolTip>The network interface that other features refer to.</ToolTip>
    <Description>The network interface that other features refer to.</Description>
    <DisplayName>Gev Interface Selector</DisplayName>
    <Visibility>Expert</Visibility>
    <Streamable>Yes</Streamable>
    <Value>0</Value>
    <Min>0</Min>
    <Max>0</Max>
  </Integer>
  <Integer Name="GevMACAddress" NameSpace="Standard">
    <ToolTip>The MAC address.</ToolTip>
    <Description>The MAC address.</Description>
    <DisplayName>Gev MAC Address</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevMACAddressRegister</pValue>
    <Representation>MACAddress</Representation>
  </Integer>
  <IntReg Name="GevMACAddressRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0008</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Signed</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevCurrentIPAddress" NameSpace="Standard">
    <ToolTip>The IP address.</ToolTip>
    <Description>The IP address.</Description>
    <DisplayName>Gev Current IP Address</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevCurrentIPAddressRegister</pValue>
    <Representation>IPV4Address</Representation>
  </Integer>
  <IntReg Name="GevCurrentIPAddressRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0024</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevCurrentSubnetMask" NameSpace="Standard">
    <ToolTip>The subnet mask.</ToolTip>
    <Description>The subnet mask.</Description>
    <DisplayName>Gev Current Subnet Mask</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevCurrentSubnetMaskRegister</pValue>
    <Representation>IPV4Address</Representation>
  </Integer>
  <IntReg Name="GevCurrentSubnetMaskRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0034</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevCurrentDefaultGateway" NameSpace="Standard">
    <ToolTip>The default gateway.</ToolTip>
    <Description>The default gateway.</Description>
    <DisplayName>Gev Current Default Gateway</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevCurrentDefaultGatewayRegister</pValue>
    <Representation>IPV4Address</Representation>
  </Integer>
  <IntReg Name="GevCurrentDefaultGatewayRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0044</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Boolean Name="GevCurrentIPConfigurationLLA" NameSpace="Standard">
    <ToolTip>Whether a link-local address may be used.</ToolTip>
    <Description>Whether a link-local address may be used.</Description>
    <DisplayName>Gev Current IP Configuration LLA</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevCurrentIPConfigurationLLARegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <MaskedIntReg Name="GevCurrentIPConfigurationLLARegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0014</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Bit>29</Bit>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Boolean Name="GevCurrentIPConfigurationDHCP" NameSpace="Standard">
    <ToolTip>Whether an address from DHCP may be used.</ToolTip>
    <Description>Whether an address from DHCP may be used.</Description>
    <DisplayName>Gev Current IP Configuration DHCP</DisplayName>
    <Visibility>Expert</Visibility>
    <pValue>GevCurrentIPConfigurationDHCPRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <MaskedIntReg Name="GevCurrentIPConfigurationDHCPRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0014</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Bit>30</Bit>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Boolean Name="GevCurrentIPConfigurationPersistentIP" NameSpace="Standard">
    <ToolTip>Whether the persistent address is tried first.</ToolTip>
    <Description>Whether the persistent address is tried first.</Description>
    <DisplayName>Gev Current IP Configuration Persistent IP</DisplayName>
    <Visibility>Expert</Visibility>
    <pValue>GevCurrentIPConfigurationPersistentIPRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <MaskedIntReg Name="GevCurrentIPConfigurationPersistentIPRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0014</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Bit>31</Bit>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Integer Name="GevPersistentIPAddress" NameSpace="Standard">
    <ToolTip>The address to take when IP configuration restarts.</ToolTip>
    <Description>The address to take when IP configuration restarts.</Description>
    <DisplayName>Gev Persistent IP Address</DisplayName>
    <Visibility>Expert</Visibility>
    <pValue>GevPersistentIPAddressRegister</pValue>
    <Min>0</Min>
    <Max>4294967295</Max>
    <Representation>IPV4Address</Representation>
  </Integer>
  <IntReg Name="GevPersistentIPAddressRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x064C</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevPersistentSubnetMask" NameSpace="Standard">
    <ToolTip>The subnet mask of the persistent address.</ToolTip>
    <Description>The subnet mask of the persistent address.</Description>
    <DisplayName>Gev Persistent Subnet Mask</DisplayName>
    <Visibility>Expert</Visibility>
    <pValue>GevPersistentSubnetMaskRegister</pValue>
    <Min>0</Min>
    <Max>4294967295</Max>
    <Representation>IPV4Address</Representation>
  </Integer>
  <IntReg Name="GevPersistentSubnetMaskRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x065C</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevPersistentDefaultGateway" NameSpace="Standard">
    <ToolTip>The gateway of the persistent address.</ToolTip>
    <Description>The gateway of the persistent address.</Description>
    <DisplayName>Gev Persistent Default Gateway</DisplayName>
    <Visibility>Expert</Visibility>
    <pValue>GevPersistentDefaultGatewayRegister</pValue>
    <Min>0</Min>
    <Max>4294967295</Max>
    <Representation>IPV4Address</Representation>
  </Integer>
  <IntReg Name="GevPersistentDefaultGatewayRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x066C</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevLinkSpeed" NameSpace="Standard">
    <ToolTip>The speed to which the stream is paced; 0 if it is not.</ToolTip>
    <Description>The speed to which the stream is paced; 0 if it is not.</Description>
    <DisplayName>Gev Link Speed</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevLinkSpeedRegister</pValue>
    <Unit>Mbps</Unit>
  </Integer>
  <IntReg Name="GevLinkSpeedRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0670</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <StringReg Name="GevFirstURL" NameSpace="Standard">
    <ToolTip>Where this description is.</ToolTip>
    <Description>Where this description is.</Description>
    <DisplayName>Gev First URL</DisplayName>
    <Visibility>Guru</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <Address>0x0200</Address>
    <Length>512</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
  </StringReg>
  <StringReg Name="GevSecondURL" NameSpace="Standard">
    <ToolTip>Where else this description is.</ToolTip>
    <Description>Where else this description is.</Description>
    <DisplayName>Gev Second URL</DisplayName>
    <Visibility>Guru</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <Address>0x0400</Address>
    <Length>512</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
  </StringReg>
  <Enumeration Name="GevCCP" NameSpace="Standard">
    <ToolTip>The privilege of the client in control.</ToolTip>
    <Description>The privilege of the client in control.</Description>
    <DisplayName>Gev CCP</DisplayName>
    <Visibility>Guru</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <EnumEntry Name="OpenAccess">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="ExclusiveAccess">
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="ControlAccess">
      <Value>2</Value>
    </EnumEntry>
    <EnumEntry Name="ControlAccessSwitchoverActive">
      <Value>6</Value>
    </EnumEntry>
    <pValue>GevCCPRegister</pValue>
  </Enumeration>
  <MaskedIntReg Name="GevCCPRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0A00</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <LSB>31</LSB>
    <MSB>16</MSB>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Integer Name="GevPrimaryApplicationSwitchoverKey" NameSpace="Standard">
    <ToolTip>The key with which another client can take over.</ToolTip>
    <Description>The key with which another client can take over.</Description>
    <DisplayName>Gev Primary Application Switchover Key</DisplayName>
    <Visibility>Guru</Visibility>
    <ImposedAccessMode>WO</ImposedAccessMode>
    <pValue>GevPrimaryApplicationSwitchoverKeyRegister</pValue>
    <Min>0</Min>
    <Max>65535</Max>
  </Integer>
  <IntReg Name="GevPrimaryApplicationSwitchoverKeyRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x095C</Address>
    <Length>4</Length>
    <AccessMode>WO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevPrimaryApplicationIPAddress" NameSpace="Standard">
    <ToolTip>The address of the client in control.</ToolTip>
    <Description>The address of the client in control.</Description>
    <DisplayName>Gev Primary Application IP Address</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevPrimaryApplicationIPAddressRegister</pValue>
    <Representation>IPV4Address</Representation>
  </Integer>
  <IntReg Name="GevPrimaryApplicationIPAddressRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0A14</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevPrimaryApplicationSocket" NameSpace="Standard">
    <ToolTip>The UDP port of the client in control.</ToolTip>
    <Description>The UDP port of the client in control.</Description>
    <DisplayName>Gev Primary Application Socket</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevPrimaryApplicationSocketRegister</pValue>
  </Integer>
  <IntReg Name="GevPrimaryApplicationSocketRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0A04</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevHeartbeatTimeout" NameSpace="Standard">
    <ToolTip>How long the client in control may stay silent.</ToolTip>
    <Description>How long the client in control may stay silent.</Description>
    <DisplayName>Gev Heartbeat Timeout</DisplayName>
    <Visibility>Expert</Visibility>
    <pValue>GevHeartbeatTimeoutRegister</pValue>
    <Min>500</Min>
    <Max>4294967295</Max>
    <Unit>ms</Unit>
  </Integer>
  <IntReg Name="GevHeartbeatTimeoutRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0938</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Boolean Name="GevGVCPHeartbeatDisable" NameSpace="Standard">
    <ToolTip>Lets a silent client keep control, as one in a debugger needs.</ToolTip>
    <Description>Lets a silent client keep control, as one in a debugger needs.</Description>
    <DisplayName>Gev GVCP Heartbeat Disable</DisplayName>
    <Visibility>Expert</Visibility>
    <pValue>GevGVCPHeartbeatDisableRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <MaskedIntReg Name="GevGVCPHeartbeatDisableRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0954</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Bit>31</Bit>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Boolean Name="GevGVCPExtendedStatusCodes" NameSpace="Standard">
    <ToolTip>Marks resent packets, and says why a resend is refused.</ToolTip>
    <Description>Marks resent packets, and says why a resend is refused.</Description>
    <DisplayName>Gev GVCP Extended Status Codes</DisplayName>
    <Visibility>Expert</Visibility>
    <pValue>GevGVCPExtendedStatusCodesRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <MaskedIntReg Name="GevGVCPExtendedStatusCodesRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0954</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Bit>29</Bit>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Boolean Name="GevGVCPPendingAck" NameSpace="Standard">
    <ToolTip>Lets the device ask for more time for a command.</ToolTip>
    <Description>Lets the device ask for more time for a command.</Description>
    <DisplayName>Gev GVCP Pending Ack</DisplayName>
    <Visibility>Expert</Visibility>
    <pValue>GevGVCPPendingAckRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <MaskedIntReg Name="GevGVCPPendingAckRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0954</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Bit>30</Bit>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Boolean Name="PtpEnable" NameSpace="Standard">
    <ToolTip>Whether the clock follows a PTP master.</ToolTip>
    <Description>Whether the clock follows a PTP master.</Description>
    <DisplayName>Ptp Enable</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>PtpEnableRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <MaskedIntReg Name="PtpEnableRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0954</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Bit>12</Bit>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Boolean Name="GevIEEE1588" NameSpace="Standard">
    <ToolTip>PtpEnable, under its older name.</ToolTip>
    <Description>PtpEnable, under its older name.</Description>
    <DisplayName>Gev IEEE1588</DisplayName>
    <Visibility>Expert</Visibility>
    <pValue>GevIEEE1588Register</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <MaskedIntReg Name="GevIEEE1588Register">
    <Visibility>Invisible</Visibility>
    <Address>0x0954</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Bit>12</Bit>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Integer Name="GevGVCPPendingTimeout" NameSpace="Standard">
    <ToolTip>The longest time that the device takes to answer a command.</ToolTip>
    <Description>The longest time that the device takes to answer a command.</Description>
    <DisplayName>Gev GVCP Pending Timeout</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevGVCPPendingTimeoutRegister</pValue>
    <Unit>ms</Unit>
  </Integer>
  <IntReg Name="GevGVCPPendingTimeoutRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0958</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevTimestampTickFrequency" NameSpace="Standard">
    <ToolTip>The rate of the clock that stamps images.</ToolTip>
    <Description>The rate of the clock that stamps images.</Description>
    <DisplayName>Gev Timestamp Tick Frequency</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevTimestampTickFrequencyRegister</pValue>
    <Unit>Hz</Unit>
  </Integer>
  <IntReg Name="GevTimestampTickFrequencyRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x093C</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Signed</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Command Name="GevTimestampControlLatch" NameSpace="Standard">
    <ToolTip>TimestampLatch, under its older name.</ToolTip>
    <Description>TimestampLatch, under its older name.</Description>
    <DisplayName>Gev Timestamp Control Latch</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>WO</ImposedAccessMode>
    <pValue>GevTimestampControlLatchRegister</pValue>
    <CommandValue>2</CommandValue>
  </Command>
  <IntReg Name="GevTimestampControlLatchRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0944</Address>
    <Length>4</Length>
    <AccessMode>WO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Command Name="GevTimestampControlReset" NameSpace="Standard">
    <ToolTip>TimestampReset, under its older name.</ToolTip>
    <Description>TimestampReset, under its older name.</Description>
    <DisplayName>Gev Timestamp Control Reset</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>WO</ImposedAccessMode>
    <pValue>GevTimestampControlResetRegister</pValue>
    <CommandValue>1</CommandValue>
  </Command>
  <IntReg Name="GevTimestampControlResetRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0944</Address>
    <Length>4</Length>
    <AccessMode>WO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevTimestampValue" NameSpace="Standard">
    <ToolTip>TimestampLatchValue, under its older name.</ToolTip>
    <Description>TimestampLatchValue, under its older name.</Description>
    <DisplayName>Gev Timestamp Value</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevTimestampValueRegister</pValue>
    <Unit>ns</Unit>
  </Integer>
  <IntReg Name="GevTimestampValueRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0948</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <pInvalidator>GevTimestampControlLatch</pInvalidator>
    <Sign>Signed</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevStreamChannelCount" NameSpace="Standard">
    <ToolTip>DeviceStreamChannelCount, under its older name.</ToolTip>
    <Description>DeviceStreamChannelCount, under its older name.</Description>
    <DisplayName>Gev Stream Channel Count</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevStreamChannelCountRegister</pValue>
  </Integer>
  <IntReg Name="GevStreamChannelCountRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0904</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevStreamChannelSelector" NameSpace="Standard">
    <ToolTip>The stream channel that other features refer to.</ToolTip>
    <Description>The stream channel that other features refer to.</Description>
    <DisplayName>Gev Stream Channel Selector</DisplayName>
    <Visibility>Expert</Visibility>
    <Streamable>Yes</Streamable>
    <Value>0</Value>
    <Min>0</Min>
    <Max>0</Max>
  </Integer>
  <Enumeration Name="GevGVSPExtendedIDMode" NameSpace="Standard">
    <ToolTip>Whether blocks have 64-bit ids rather than 16-bit ones.</ToolTip>
    <Description>Whether blocks have 64-bit ids rather than 16-bit ones.</Description>
    <DisplayName>Gev GVSP Extended ID Mode</DisplayName>
    <Visibility>Expert</Visibility>
    <pIsLocked>TLParamsLocked</pIsLocked>
    <EnumEntry Name="Off">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="On">
      <Value>1</Value>
    </EnumEntry>
    <pValue>GevGVSPExtendedIDModeRegister</pValue>
  </Enumeration>
  <MaskedIntReg Name="GevGVSPExtendedIDModeRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0960</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Bit>1</Bit>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Boolean Name="GevSCCFGMultiPart" NameSpace="Custom">
    <ToolTip>Whether blocks are multi-part, which implies 64-bit ids.</ToolTip>
    <Description>Whether blocks are multi-part, which implies 64-bit ids.</Description>
    <DisplayName>Gev SCCFG Multi Part</DisplayName>
    <Visibility>Expert</Visibility>
    <pIsLocked>TLParamsLocked</pIsLocked>
    <pValue>GevSCCFGMultiPartRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <MaskedIntReg Name="GevSCCFGMultiPartRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0D24</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Bit>25</Bit>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Boolean Name="GevSCCFGUnconditionalStreaming" NameSpace="Standard">
    <ToolTip>Whether the stream goes on when its client loses control.</ToolTip>
    <Description>Whether the stream goes on when its client loses control.</Description>
    <DisplayName>Gev SCCFG Unconditional Streaming</DisplayName>
    <Visibility>Expert</Visibility>
    <pValue>GevSCCFGUnconditionalStreamingRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <MaskedIntReg Name="GevSCCFGUnconditionalStreamingRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0D24</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Bit>30</Bit>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Integer Name="GevSCDA" NameSpace="Standard">
    <ToolTip>The address to which the stream goes, unicast or multicast.</ToolTip>
    <Description>The address to which the stream goes, unicast or multicast.</Description>
    <DisplayName>Gev SCDA</DisplayName>
    <Visibility>Expert</Visibility>
    <pValue>GevSCDARegister</pValue>
    <Min>0</Min>
    <Max>4294967295</Max>
    <Representation>IPV4Address</Representation>
  </Integer>
  <IntReg Name="GevSCDARegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0D18</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevSCPHostPort" NameSpace="Standard">
    <ToolTip>The UDP port to which the stream goes; 0 closes the channel.</ToolTip>
    <Description>The UDP port to which the stream goes; 0 closes the channel.</Description>
    <DisplayName>Gev SCP Host Port</DisplayName>
    <Visibility>Expert</Visibility>
    <pValue>GevSCPHostPortRegister</pValue>
    <Min>0</Min>
    <Max>65535</Max>
  </Integer>
  <MaskedIntReg Name="GevSCPHostPortRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0D00</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <LSB>31</LSB>
    <MSB>16</MSB>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Integer Name="GevSCSP" NameSpace="Standard">
    <ToolTip>The UDP port from which the stream comes.</ToolTip>
    <Description>The UDP port from which the stream comes.</Description>
    <DisplayName>Gev SCSP</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevSCSPRegister</pValue>
  </Integer>
  <IntReg Name="GevSCSPRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0D1C</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevSCPSPacketSize" NameSpace="Standard">
    <ToolTip>The size of stream packets, with their IP and UDP headers.</ToolTip>
    <Description>The size of stream packets, with their IP and UDP headers.</Description>
    <DisplayName>Gev SCPS Packet Size</DisplayName>
    <Visibility>Beginner</Visibility>
    <pIsLocked>TLParamsLocked</pIsLocked>
    <Streamable>Yes</Streamable>
    <pValue>GevSCPSPacketSizeRegister</pValue>
    <Min>576</Min>
    <Max>9000</Max>
    <Inc>4</Inc>
    <Unit>B</Unit>
  </Integer>
  <MaskedIntReg Name="GevSCPSPacketSizeRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0D04</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <LSB>31</LSB>
    <MSB>16</MSB>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Boolean Name="GevSCPSDoNotFragment" NameSpace="Standard">
    <ToolTip>Forbids splitting stream packets on their way.</ToolTip>
    <Description>Forbids splitting stream packets on their way.</Description>
    <DisplayName>Gev SCPS Do Not Fragment</DisplayName>
    <Visibility>Expert</Visibility>
    <pIsLocked>TLParamsLocked</pIsLocked>
    <pValue>GevSCPSDoNotFragmentRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <MaskedIntReg Name="GevSCPSDoNotFragmentRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0D04</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Bit>1</Bit>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Boolean Name="GevSCPSFireTestPacket" NameSpace="Standard">
    <ToolTip>Sends one packet of the set size, and clears itself.</ToolTip>
    <Description>Sends one packet of the set size, and clears itself.</Description>
    <DisplayName>Gev SCPS Fire Test Packet</DisplayName>
    <Visibility>Guru</Visibility>
    <pIsLocked>TLParamsLocked</pIsLocked>
    <pValue>GevSCPSFireTestPacketRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <MaskedIntReg Name="GevSCPSFireTestPacketRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0D04</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Bit>0</Bit>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Integer Name="GevSCPD" NameSpace="Standard">
    <ToolTip>The shortest gap between stream packets.</ToolTip>
    <Description>The shortest gap between stream packets.</Description>
    <DisplayName>Gev SCPD</DisplayName>
    <Visibility>Expert</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>GevSCPDRegister</pValue>
    <Min>0</Min>
    <Max>10000000</Max>
    <Unit>ns</Unit>
  </Integer>
  <IntReg Name="GevSCPDRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0D08</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevMessageChannelCount" NameSpace="Standard">
    <ToolTip>How many message channels there are.</ToolTip>
    <Description>How many message channels there are.</Description>
    <DisplayName>Gev Message Channel Count</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevMessageChannelCountRegister</pValue>
  </Integer>
  <IntReg Name="GevMessageChannelCountRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0900</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevMCDA" NameSpace="Standard">
    <ToolTip>The address to which events go.</ToolTip>
    <Description>The address to which events go.</Description>
    <DisplayName>Gev MCDA</DisplayName>
    <Visibility>Expert</Visibility>
    <pValue>GevMCDARegister</pValue>
    <Min>0</Min>
    <Max>4294967295</Max>
    <Representation>IPV4Address</Representation>
  </Integer>
  <IntReg Name="GevMCDARegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0B10</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevMCPHostPort" NameSpace="Standard">
    <ToolTip>The UDP port to which events go; 0 closes the channel.</ToolTip>
    <Description>The UDP port to which events go; 0 closes the channel.</Description>
    <DisplayName>Gev MCP Host Port</DisplayName>
    <Visibility>Expert</Visibility>
    <pValue>GevMCPHostPortRegister</pValue>
    <Min>0</Min>
    <Max>65535</Max>
  </Integer>
  <MaskedIntReg Name="GevMCPHostPortRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0B00</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <LSB>31</LSB>
    <MSB>16</MSB>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Integer Name="GevMCTT" NameSpace="Standard">
    <ToolTip>How long the device waits for an event's acknowledge; 0 asks for none.</ToolTip>
    <Description>How long the device waits for an event's acknowledge; 0 asks for none.</Description>
    <DisplayName>Gev MCTT</DisplayName>
    <Visibility>Expert</Visibility>
    <pValue>GevMCTTRegister</pValue>
    <Min>0</Min>
    <Max>4294967295</Max>
    <Unit>ms</Unit>
  </Integer>
  <IntReg Name="GevMCTTRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0B14</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevMCRC" NameSpace="Standard">
    <ToolTip>How often an unacknowledged event is repeated.</ToolTip>
    <Description>How often an unacknowledged event is repeated.</Description>
    <DisplayName>Gev MCRC</DisplayName>
    <Visibility>Expert</Visibility>
    <pValue>GevMCRCRegister</pValue>
    <Min>0</Min>
    <Max>4294967295</Max>
  </Integer>
  <IntReg Name="GevMCRCRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0B18</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="GevMCSP" NameSpace="Standard">
    <ToolTip>The UDP port from which events come.</ToolTip>
    <Description>The UDP port from which events come.</Description>
    <DisplayName>Gev MCSP</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevMCSPRegister</pValue>
  </Integer>
  <IntReg Name="GevMCSPRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0B1C</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="ActionUnconditionalMode" NameSpace="Standard">
    <ToolTip>Whether actions are obeyed while no client has control.</ToolTip>
    <Description>Whether actions are obeyed while no client has control.</Description>
    <DisplayName>Action Unconditional Mode</DisplayName>
    <Visibility>Expert</Visibility>
    <EnumEntry Name="Off">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="On">
      <Value>1</Value>
    </EnumEntry>
    <pValue>ActionUnconditionalModeRegister</pValue>
  </Enumeration>
  <MaskedIntReg Name="ActionUnconditionalModeRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0954</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Bit>28</Bit>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
  <Integer Name="ActionDeviceKey" NameSpace="Standard">
    <ToolTip>The key that an action must carry.</ToolTip>
    <Description>The key that an action must carry.</Description>
    <DisplayName>Action Device Key</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>WO</ImposedAccessMode>
    <pValue>ActionDeviceKeyRegister</pValue>
    <Min>0</Min>
    <Max>4294967295</Max>
    <Representation>HexNumber</Representation>
  </Integer>
  <IntReg Name="ActionDeviceKeyRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x090C</Address>
    <Length>4</Length>
    <AccessMode>WO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="ActionQueueSize" NameSpace="Standard">
    <ToolTip>How many scheduled actions can wait.</ToolTip>
    <Description>How many scheduled actions can wait.</Description>
    <DisplayName>Action Queue Size</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>ActionQueueSizeRegister</pValue>
  </Integer>
  <IntReg Name="ActionQueueSizeRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0970</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="ActionSelector" NameSpace="Standard">
    <ToolTip>The action signal that the group key and mask refer to.</ToolTip>
    <Description>The action signal that the group key and mask refer to.</Description>
    <DisplayName>Action Selector</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <Value>0</Value>
    <Min>0</Min>
    <Max>1</Max>
    <pSelected>ActionGroupKey</pSelected>
    <pSelected>ActionGroupMask</pSelected>
  </Integer>
  <Integer Name="ActionGroupKey" NameSpace="Standard">
    <ToolTip>The group key that raises the signal.</ToolTip>
    <Description>The group key that raises the signal.</Description>
    <DisplayName>Action Group Key</DisplayName>
    <Visibility>Expert</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>ActionGroupKeyRegister</pValue>
    <Min>0</Min>
    <Max>4294967295</Max>
    <Representation>HexNumber</Representation>
  </Integer>
  <IntReg Name="ActionGroupKeyRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x9800</Address>
    <pIndex Offset="16">ActionSelector</pIndex>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="ActionGroupMask" NameSpace="Standard">
    <ToolTip>An action's mask must share a bit with this to raise the signal.</ToolTip>
    <Description>An action's mask must share a bit with this to raise the signal.</Description>
    <DisplayName>Action Group Mask</DisplayName>
    <Visibility>Expert</Visibility>
    <Streamable>Yes</Streamable>
    <pValue>ActionGroupMaskRegister</pValue>
    <Min>0</Min>
    <Max>4294967295</Max>
    <Representation>HexNumber</Representation>
  </Integer>
  <IntReg Name="ActionGroupMaskRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x9804</Address>
    <pIndex Offset="16">ActionSelector</pIndex>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Command Name="PtpDataSetLatch" NameSpace="Standard">
    <ToolTip>Holds the PTP values, otherwise live, for a second.</ToolTip>
    <Description>Holds the PTP values, otherwise live, for a second.</Description>
    <DisplayName>Ptp Data Set Latch</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>WO</ImposedAccessMode>
    <pValue>PtpDataSetLatchRegister</pValue>
    <CommandValue>1</CommandValue>
  </Command>
  <IntReg Name="PtpDataSetLatchRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA2F0</Address>
    <Length>4</Length>
    <AccessMode>WO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="PtpStatus" NameSpace="Standard">
    <ToolTip>The state of the PTP port.</ToolTip>
    <Description>The state of the PTP port.</Description>
    <DisplayName>Ptp Status</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <EnumEntry Name="Initializing">
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="Faulty">
      <Value>2</Value>
    </EnumEntry>
    <EnumEntry Name="Disabled">
      <Value>3</Value>
    </EnumEntry>
    <EnumEntry Name="Listening">
      <Value>4</Value>
    </EnumEntry>
    <EnumEntry Name="PreMaster">
      <Value>5</Value>
    </EnumEntry>
    <EnumEntry Name="Master">
      <Value>6</Value>
    </EnumEntry>
    <EnumEntry Name="Passive">
      <Value>7</Value>
    </EnumEntry>
    <EnumEntry Name="Uncalibrated">
      <Value>8</Value>
    </EnumEntry>
    <EnumEntry Name="Slave">
      <Value>9</Value>
    </EnumEntry>
    <pValue>PtpStatusRegister</pValue>
  </Enumeration>
  <IntReg Name="PtpStatusRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA2F4</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <pInvalidator>PtpDataSetLatch</pInvalidator>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="PtpServoStatus" NameSpace="Standard">
    <ToolTip>Locked within 100 us of the master's time.</ToolTip>
    <Description>Locked within 100 us of the master's time.</Description>
    <DisplayName>Ptp Servo Status</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <EnumEntry Name="Unknown">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="Locked">
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="Adjusting">
      <Value>2</Value>
    </EnumEntry>
    <EnumEntry Name="Holdover">
      <Value>3</Value>
    </EnumEntry>
    <pValue>PtpServoStatusRegister</pValue>
  </Enumeration>
  <IntReg Name="PtpServoStatusRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA2F8</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <pInvalidator>PtpDataSetLatch</pInvalidator>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="PtpOffsetFromMaster" NameSpace="Standard">
    <ToolTip>How far the clock was ahead of the master's at the last Sync.</ToolTip>
    <Description>How far the clock was ahead of the master's at the last Sync.</Description>
    <DisplayName>Ptp Offset From Master</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>PtpOffsetFromMasterRegister</pValue>
    <Unit>ns</Unit>
  </Integer>
  <IntReg Name="PtpOffsetFromMasterRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA2FC</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <pInvalidator>PtpDataSetLatch</pInvalidator>
    <Sign>Signed</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="PtpMeanPathDelay" NameSpace="Custom">
    <ToolTip>How long a message takes from the master.</ToolTip>
    <Description>How long a message takes from the master.</Description>
    <DisplayName>Ptp Mean Path Delay</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>PtpMeanPathDelayRegister</pValue>
    <Unit>ns</Unit>
  </Integer>
  <IntReg Name="PtpMeanPathDelayRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA304</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <pInvalidator>PtpDataSetLatch</pInvalidator>
    <Sign>Signed</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="PtpClockID" NameSpace="Standard">
    <ToolTip>The identity of the device's clock, made from its MAC address.</ToolTip>
    <Description>The identity of the device's clock, made from its MAC address.</Description>
    <DisplayName>Ptp Clock ID</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>PtpClockIDRegister</pValue>
    <Representation>HexNumber</Representation>
  </Integer>
  <IntReg Name="PtpClockIDRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA30C</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <pInvalidator>PtpDataSetLatch</pInvalidator>
    <Sign>Signed</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="PtpParentClockID" NameSpace="Standard">
    <ToolTip>The identity of the master, or 0.</ToolTip>
    <Description>The identity of the master, or 0.</Description>
    <DisplayName>Ptp Parent Clock ID</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>PtpParentClockIDRegister</pValue>
    <Representation>HexNumber</Representation>
  </Integer>
  <IntReg Name="PtpParentClockIDRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA314</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <pInvalidator>PtpDataSetLatch</pInvalidator>
    <Sign>Signed</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="PtpGrandmasterClockID" NameSpace="Standard">
    <ToolTip>The identity of the clock that the master follows, or 0.</ToolTip>
    <Description>The identity of the clock that the master follows, or 0.</Description>
    <DisplayName>Ptp Grandmaster Clock ID</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>PtpGrandmasterClockIDRegister</pValue>
    <Representation>HexNumber</Representation>
  </Integer>
  <IntReg Name="PtpGrandmasterClockIDRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA31C</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <pInvalidator>PtpDataSetLatch</pInvalidator>
    <Sign>Signed</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="GevIEEE1588Status" NameSpace="Standard">
    <ToolTip>The older name of PtpStatus. It is never latched.</ToolTip>
    <Description>The older name of PtpStatus. It is never latched.</Description>
    <DisplayName>Gev IEEE1588 Status</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <EnumEntry Name="Initializing">
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="Faulty">
      <Value>2</Value>
    </EnumEntry>
    <EnumEntry Name="Disabled">
      <Value>3</Value>
    </EnumEntry>
    <EnumEntry Name="Listening">
      <Value>4</Value>
    </EnumEntry>
    <EnumEntry Name="PreMaster">
      <Value>5</Value>
    </EnumEntry>
    <EnumEntry Name="Master">
      <Value>6</Value>
    </EnumEntry>
    <EnumEntry Name="Passive">
      <Value>7</Value>
    </EnumEntry>
    <EnumEntry Name="Uncalibrated">
      <Value>8</Value>
    </EnumEntry>
    <EnumEntry Name="Slave">
      <Value>9</Value>
    </EnumEntry>
    <pValue>GevIEEE1588StatusRegister</pValue>
  </Enumeration>
  <IntReg Name="GevIEEE1588StatusRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA324</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <pInvalidator>PtpDataSetLatch</pInvalidator>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="EventSelector" NameSpace="Standard">
    <ToolTip>The event that EventNotification refers to.</ToolTip>
    <Description>The event that EventNotification refers to.</Description>
    <DisplayName>Event Selector</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="ExposureEnd">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="FrameDropped">
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="Test">
      <Value>2</Value>
    </EnumEntry>
    <EnumEntry Name="PrimaryApplicationSwitch">
      <Value>3</Value>
    </EnumEntry>
    <EnumEntry Name="ActionLate">
      <Value>4</Value>
    </EnumEntry>
    <pValue>EventSelectorIndex</pValue>
    <pSelected>EventNotification</pSelected>
  </Enumeration>
  <Integer Name="EventSelectorIndex">
    <Visibility>Invisible</Visibility>
    <Value>0</Value>
    <Min>0</Min>
    <Max>4</Max>
  </Integer>
  <Enumeration Name="EventNotification" NameSpace="Standard">
    <ToolTip>Whether the event is sent on the message channel.</ToolTip>
    <Description>Whether the event is sent on the message channel.</Description>
    <DisplayName>Event Notification</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="Off">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="On">
      <Value>1</Value>
    </EnumEntry>
    <pValue>EventNotificationRegister</pValue>
  </Enumeration>
  <IntReg Name="EventNotificationRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA328</Address>
    <pIndex Offset="4">EventSelectorIndex</pIndex>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="EventExposureEnd" NameSpace="Standard">
    <ToolTip>The id of the event which says that an exposure ended.</ToolTip>
    <Description>The id of the event which says that an exposure ended.</Description>
    <DisplayName>Event Exposure End</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>EventExposureEndRegister</pValue>
  </Integer>
  <IntReg Name="EventExposureEndRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA33C</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="EventExposureEndTimestamp" NameSpace="Standard">
    <ToolTip>When an exposure ended.</ToolTip>
    <Description>When an exposure ended.</Description>
    <DisplayName>Event Exposure End Timestamp</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>EventExposureEndTimestampRegister</pValue>
    <Unit>ns</Unit>
  </Integer>
  <IntReg Name="EventExposureEndTimestampRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0008</Address>
    <pIndex Offset="8">GevGVSPExtendedIDModeRegister</pIndex>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>EventExposureEndPort</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Signed</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="EventFrameDropped" NameSpace="Custom">
    <ToolTip>The id of the event which says that a frame was dropped for lack of bandwidth.</ToolTip>
    <Description>The id of the event which says that a frame was dropped for lack of bandwidth.</Description>
    <DisplayName>Event Frame Dropped</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>EventFrameDroppedRegister</pValue>
  </Integer>
  <IntReg Name="EventFrameDroppedRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA340</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="EventFrameDroppedTimestamp" NameSpace="Custom">
    <ToolTip>When a frame was dropped for lack of bandwidth.</ToolTip>
    <Description>When a frame was dropped for lack of bandwidth.</Description>
    <DisplayName>Event Frame Dropped Timestamp</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>EventFrameDroppedTimestampRegister</pValue>
    <Unit>ns</Unit>
  </Integer>
  <IntReg Name="EventFrameDroppedTimestampRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0008</Address>
    <pIndex Offset="8">GevGVSPExtendedIDModeRegister</pIndex>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>EventFrameDroppedPort</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Signed</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="EventTest" NameSpace="Standard">
    <ToolTip>The id of the event which says that TestEventGenerate was run.</ToolTip>
    <Description>The id of the event which says that TestEventGenerate was run.</Description>
    <DisplayName>Event Test</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>EventTestRegister</pValue>
  </Integer>
  <IntReg Name="EventTestRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA344</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="EventTestTimestamp" NameSpace="Standard">
    <ToolTip>When TestEventGenerate was run.</ToolTip>
    <Description>When TestEventGenerate was run.</Description>
    <DisplayName>Event Test Timestamp</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>EventTestTimestampRegister</pValue>
    <Unit>ns</Unit>
  </Integer>
  <IntReg Name="EventTestTimestampRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0008</Address>
    <pIndex Offset="8">GevGVSPExtendedIDModeRegister</pIndex>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>EventTestPort</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Signed</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="EventPrimaryApplicationSwitch" NameSpace="Standard">
    <ToolTip>The id of the event which says that another client took over control.</ToolTip>
    <Description>The id of the event which says that another client took over control.</Description>
    <DisplayName>Event Primary Application Switch</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>EventPrimaryApplicationSwitchRegister</pValue>
  </Integer>
  <IntReg Name="EventPrimaryApplicationSwitchRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA348</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="EventPrimaryApplicationSwitchTimestamp" NameSpace="Standard">
    <ToolTip>When another client took over control.</ToolTip>
    <Description>When another client took over control.</Description>
    <DisplayName>Event Primary Application Switch Timestamp</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>EventPrimaryApplicationSwitchTimestampRegister</pValue>
    <Unit>ns</Unit>
  </Integer>
  <IntReg Name="EventPrimaryApplicationSwitchTimestampRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0008</Address>
    <pIndex Offset="8">GevGVSPExtendedIDModeRegister</pIndex>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>EventPrimaryApplicationSwitchPort</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Signed</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="EventActionLate" NameSpace="Standard">
    <ToolTip>The id of the event which says that a scheduled action came too late.</ToolTip>
    <Description>The id of the event which says that a scheduled action came too late.</Description>
    <DisplayName>Event Action Late</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>EventActionLateRegister</pValue>
  </Integer>
  <IntReg Name="EventActionLateRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA34C</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="EventActionLateTimestamp" NameSpace="Standard">
    <ToolTip>When a scheduled action came too late.</ToolTip>
    <Description>When a scheduled action came too late.</Description>
    <DisplayName>Event Action Late Timestamp</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>EventActionLateTimestampRegister</pValue>
    <Unit>ns</Unit>
  </Integer>
  <IntReg Name="EventActionLateTimestampRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0008</Address>
    <pIndex Offset="8">GevGVSPExtendedIDModeRegister</pIndex>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>EventActionLatePort</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Signed</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Command Name="TestEventGenerate" NameSpace="Standard">
    <ToolTip>Sends the Test event.</ToolTip>
    <Description>Sends the Test event.</Description>
    <DisplayName>Test Event Generate</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>WO</ImposedAccessMode>
    <pValue>TestEventGenerateRegister</pValue>
    <CommandValue>1</CommandValue>
  </Command>
  <IntReg Name="TestEventGenerateRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA350</Address>
    <Length>4</Length>
    <AccessMode>WO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Enumeration Name="GevIPConfigurationStatus" NameSpace="Standard">
    <ToolTip>Where the address comes from. DHCP stands for the one that the host gave the device.</ToolTip>
    <Description>Where the address comes from. DHCP stands for the one that the host gave the device.</Description>
    <DisplayName>Gev IP Configuration Status</DisplayName>
    <Visibility>Expert</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <EnumEntry Name="None">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="PersistentIP">
      <Value>1</Value>
    </EnumEntry>
    <EnumEntry Name="DHCP">
      <Value>2</Value>
    </EnumEntry>
    <EnumEntry Name="LLA">
      <Value>3</Value>
    </EnumEntry>
    <EnumEntry Name="ForceIP">
      <Value>4</Value>
    </EnumEntry>
    <pValue>GevIPConfigurationStatusRegister</pValue>
  </Enumeration>
  <IntReg Name="GevIPConfigurationStatusRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA354</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="TestPendingAck" NameSpace="Standard">
    <ToolTip>Its write takes this long; at most 100 ms unless GevGVCPPendingAck is on.</ToolTip>
    <Description>Its write takes this long; at most 100 ms unless GevGVCPPendingAck is on.</Description>
    <DisplayName>Test Pending Ack</DisplayName>
    <Visibility>Beginner</Visibility>
    <pValue>TestPendingAckRegister</pValue>
    <Min>0</Min>
    <Max>5000</Max>
    <Unit>ms</Unit>
  </Integer>
  <IntReg Name="TestPendingAckRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA358</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="TLParamsLocked" NameSpace="Standard">
    <Visibility>Invisible</Visibility>
    <Value>0</Value>
    <Min>0</Min>
    <Max>1</Max>
  </Integer>
  <Port Name="ChunkPartIndexPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000100</ChunkID>
  </Port>
  <Port Name="ChunkComponentIDPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000101</ChunkID>
  </Port>
  <Port Name="ChunkComponentIDValuePort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000102</ChunkID>
  </Port>
  <Port Name="ChunkWidthPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000103</ChunkID>
  </Port>
  <Port Name="ChunkHeightPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000104</ChunkID>
  </Port>
  <Port Name="ChunkPixelFormatPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000105</ChunkID>
  </Port>
  <Port Name="ChunkOffsetXPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000106</ChunkID>
  </Port>
  <Port Name="ChunkOffsetYPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000107</ChunkID>
  </Port>
  <Port Name="ChunkTimestampPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000108</ChunkID>
  </Port>
  <Port Name="ChunkScan3dFocalLengthPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000109</ChunkID>
  </Port>
  <Port Name="ChunkScan3dPrincipalPointUPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>0000010A</ChunkID>
  </Port>
  <Port Name="ChunkScan3dPrincipalPointVPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>0000010B</ChunkID>
  </Port>
  <Port Name="ChunkScan3dBaselinePort">
    <Visibility>Invisible</Visibility>
    <ChunkID>0000010C</ChunkID>
  </Port>
  <Port Name="ChunkScan3dCoordinateScalePort">
    <Visibility>Invisible</Visibility>
    <ChunkID>0000010D</ChunkID>
  </Port>
  <Port Name="ChunkScan3dCoordinateOffsetPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>0000010E</ChunkID>
  </Port>
  <Port Name="ChunkScan3dInvalidDataFlagPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>0000010F</ChunkID>
  </Port>
  <Port Name="ChunkScan3dInvalidDataValuePort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000110</ChunkID>
  </Port>
  <Port Name="ChunkLineSourcePort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000111</ChunkID>
  </Port>
  <Port Name="ChunkRcLineRatioPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000112</ChunkID>
  </Port>
  <Port Name="ChunkLineStatusAllPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000113</ChunkID>
  </Port>
  <Port Name="ChunkExposureTimePort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000114</ChunkID>
  </Port>
  <Port Name="ChunkGainPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000115</ChunkID>
  </Port>
  <Port Name="ChunkRcBrightnessPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000116</ChunkID>
  </Port>
  <Port Name="ChunkRcNoisePort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000117</ChunkID>
  </Port>
  <Port Name="ChunkRcOut1ReductionPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000118</ChunkID>
  </Port>
  <Port Name="ChunkRcAutoExposureAdaptingPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>00000119</ChunkID>
  </Port>
  <Port Name="ChunkRcTestPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>0000011A</ChunkID>
  </Port>
  <Port Name="ChunkRcMinDepthPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>0000011B</ChunkID>
  </Port>
  <Port Name="ChunkRcMaxDepthPort">
    <Visibility>Invisible</Visibility>
    <ChunkID>0000011C</ChunkID>
  </Port>
  <Port Name="EventExposureEndPort">
    <Visibility>Invisible</Visibility>
    <EventID>9001</EventID>
  </Port>
  <Port Name="EventFrameDroppedPort">
    <Visibility>Invisible</Visibility>
    <EventID>9002</EventID>
  </Port>
  <Port Name="EventTestPort">
    <Visibility>Invisible</Visibility>
    <EventID>9000</EventID>
  </Port>
  <Port Name="EventPrimaryApplicationSwitchPort">
    <Visibility>Invisible</Visibility>
    <EventID>0007</EventID>
  </Port>
  <Port Name="EventActionLatePort">
    <Visibility>Invisible</Visibility>
    <EventID>0009</EventID>
  </Port>
  <Port Name="Device" NameSpace="Standard">
    <ToolTip>The device's registers.</ToolTip>
  </Port>
</RegisterDescription>
