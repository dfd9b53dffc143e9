<?xml version='1.0' encoding='UTF-8'?>
<RegisterDescription xmlns="http://www.genicam.org/GenApi/Version_1_1" ModelName="rc_visard_160c" VendorName="gvsp_server" StandardNameSpace="GEV" SchemaMajorVersion="1" SchemaMinorVersion="1" SchemaSubMinorVersion="0" MajorVersion="1" MinorVersion="0" SubMinorVersion="0" ProductGuid="75b4fc11-d960-51f5-ade5-95c68a3977fb" VersionGuid="9d30786a-e486-5eae-9456-2bc5498be87e">
  <Category Name="Root" NameSpace="Standard">
    <ToolTip>All features.</ToolTip>
    <pFeature>DeviceControl</pFeature>
    <pFeature>ImageFormatControl</pFeature>
    <pFeature>AcquisitionControl</pFeature>
    <pFeature>AnalogControl</pFeature>
    <pFeature>Scan3dControl</pFeature>
    <pFeature>TransportLayerControl</pFeature>
    <pFeature>DepthControl</pFeature>
  </Category>
  <Category Name="DeviceControl" NameSpace="Standard">
    <ToolTip>The device's identity, state and clock.</ToolTip>
    <pFeature>RcSystemReady</pFeature>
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
    <pFeature>AcquisitionFrameRate</pFeature>
    <pFeature>ExposureAuto</pFeature>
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
    <pFeature>BalanceWhiteAuto</pFeature>
    <pFeature>BalanceRatioSelector</pFeature>
    <pFeature>BalanceRatio</pFeature>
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
  <Category Name="TransportLayerControl" NameSpace="Standard">
    <ToolTip>The network and the GigE Vision channels.</ToolTip>
    <pFeature>PayloadSize</pFeature>
    <pFeature>GevIEEE1588</pFeature>
    <pFeature>GevVersionMajor</pFeature>
    <pFeature>GevVersionMinor</pFeature>
    <pFeature>GevNumberOfInterfaces</pFeature>
    <pFeature>GevMACAddress</pFeature>
    <pFeature>GevCurrentIPAddress</pFeature>
    <pFeature>GevCurrentSubnetMask</pFeature>
    <pFeature>GevCurrentDefaultGateway</pFeature>
    <pFeature>GevCurrentIPConfigurationLLA</pFeature>
    <pFeature>GevCurrentIPConfigurationDHCP</pFeature>
    <pFeature>GevLinkSpeed</pFeature>
    <pFeature>GevFirstURL</pFeature>
    <pFeature>GevSecondURL</pFeature>
    <pFeature>GevCCP</pFeature>
    <pFeature>GevPrimaryApplicationIPAddress</pFeature>
    <pFeature>GevPrimaryApplicationSocket</pFeature>
    <pFeature>GevHeartbeatTimeout</pFeature>
    <pFeature>GevGVCPHeartbeatDisable</pFeature>
    <pFeature>GevGVCPExtendedStatusCodes</pFeature>
    <pFeature>GevGVCPPendingTimeout</pFeature>
    <pFeature>GevTimestampTickFrequency</pFeature>
    <pFeature>GevTimestampControlLatch</pFeature>
    <pFeature>GevTimestampControlReset</pFeature>
    <pFeature>GevTimestampValue</pFeature>
    <pFeature>GevMessageChannelCount</pFeature>
    <pFeature>GevStreamChannelCount</pFeature>
    <pFeature>GevGVSPExtendedIDMode</pFeature>
    <pFeature>GevSCDA</pFeature>
    <pFeature>GevSCPHostPort</pFeature>
    <pFeature>GevSCSP</pFeature>
    <pFeature>GevSCPSPacketSize</pFeature>
    <pFeature>GevSCPSDoNotFragment</pFeature>
    <pFeature>GevSCPSFireTestPacket</pFeature>
    <pFeature>GevSCPD</pFeature>
  </Category>
  <Category Name="DepthControl" NameSpace="Custom">
    <ToolTip>Depth Control.</ToolTip>
    <pFeature>DepthQuality</pFeature>
    <pFeature>DepthDispRange</pFeature>
    <pFeature>DepthFill</pFeature>
    <pFeature>DepthSeg</pFeature>
    <pFeature>DepthMedian</pFeature>
    <pFeature>DepthMinConf</pFeature>
    <pFeature>DepthMinDepth</pFeature>
    <pFeature>DepthMaxDepth</pFeature>
    <pFeature>DepthMaxDepthErr</pFeature>
  </Category>
  <Enumeration Name="AcquisitionMode" NameSpace="Standard">
    <ToolTip>How many frames a start acquires.</ToolTip>
    <Description>How many frames a start acquires.</Description>
    <DisplayName>Acquisition Mode</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="Continuous">
      <Value>0</Value>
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
    <ToolTip>Stops after the image that is being sent.</ToolTip>
    <Description>Stops after the image that is being sent.</Description>
    <DisplayName>Acquisition Stop</DisplayName>
    <Visibility>Beginner</Visibility>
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
    <Address>0xA00C</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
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
    <Address>0xA010</Address>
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
    <Address>0xA024</Address>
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
    <Address>0xA038</Address>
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
    <Address>0xA04C</Address>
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
    <Address>0xA060</Address>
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
    <Address>0xA074</Address>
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
    <Address>0xA078</Address>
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
    <Address>0xA07C</Address>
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
    <Address>0xA080</Address>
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
    <Address>0xA084</Address>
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
    <Address>0xA088</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
  <Integer Name="PayloadSize" NameSpace="Standard">
    <ToolTip>The size of the largest image that any setting can give, and so of a client's buffers.</ToolTip>
    <Description>The size of the largest image that any setting can give, and so of a client's buffers.</Description>
    <DisplayName>Payload Size</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>PayloadSizeRegister</pValue>
    <Unit>B</Unit>
  </Integer>
  <IntReg Name="PayloadSizeRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA08C</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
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
    <Address>0xA090</Address>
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
    <Address>0xA094</Address>
    <Length>8</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Enumeration Name="ExposureAuto" NameSpace="Standard">
    <ToolTip>Whether exposure time and gain are automatic. Switching it off keeps their last values.</ToolTip>
    <Description>Whether exposure time and gain are automatic. Switching it off keeps their last values.</Description>
    <DisplayName>Exposure Auto</DisplayName>
    <Visibility>Beginner</Visibility>
    <Streamable>Yes</Streamable>
    <EnumEntry Name="Off">
      <Value>0</Value>
    </EnumEntry>
    <EnumEntry Name="Continuous">
      <Value>1</Value>
    </EnumEntry>
    <pValue>ExposureAutoRegister</pValue>
  </Enumeration>
  <IntReg Name="ExposureAutoRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA09C</Address>
    <Length>4</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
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
    <Address>0xA0A0</Address>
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
    <Address>0xA0A8</Address>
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
    <Max>1280</Max>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="ExposureRegionOffsetXRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0B0</Address>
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
    <Max>960</Max>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="ExposureRegionOffsetYRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0B4</Address>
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
    <Max>1280</Max>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="ExposureRegionWidthRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0B8</Address>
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
    <Max>960</Max>
    <Unit>px</Unit>
  </Integer>
  <IntReg Name="ExposureRegionHeightRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0BC</Address>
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
    <Address>0xA0C0</Address>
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
    <Address>0xA0C8</Address>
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
    <Address>0xA0CC</Address>
    <pIndex Offset="8">BalanceRatioSelectorIndex</pIndex>
    <Length>8</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Enumeration Name="DepthQuality" NameSpace="Custom">
    <ToolTip>Depth images of a sixth, a quarter or half the camera's size. StaticHigh averages frames, at 3 Hz.</ToolTip>
    <Description>Depth images of a sixth, a quarter or half the camera's size. StaticHigh averages frames, at 3 Hz.</Description>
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
    <EnumEntry Name="StaticHigh">
      <Value>3</Value>
    </EnumEntry>
    <pValue>DepthQualityRegister</pValue>
  </Enumeration>
  <IntReg Name="DepthQualityRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA0DC</Address>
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
    <Address>0xA0E0</Address>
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
    <Address>0xA0E4</Address>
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
    <Address>0xA0E8</Address>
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
    <Address>0xA0EC</Address>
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
    <Address>0xA0F0</Address>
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
    <Address>0xA0F8</Address>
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
    <Address>0xA100</Address>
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
    <Address>0xA108</Address>
    <Length>8</Length>
    <AccessMode>RW</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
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
    <Address>0xA110</Address>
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
    <Address>0xA114</Address>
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
    <Address>0xA118</Address>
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
    <Address>0xA120</Address>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Boolean Name="Scan3dInvalidDataFlag" NameSpace="Standard">
    <ToolTip>Whether a special value marks invalid disparities.</ToolTip>
    <Description>Whether a special value marks invalid disparities.</Description>
    <DisplayName>Scan3d Invalid Data Flag</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>Scan3dInvalidDataFlagRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <IntReg Name="Scan3dInvalidDataFlagRegister">
    <Visibility>Invisible</Visibility>
    <Address>0xA128</Address>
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
    <Address>0xA12C</Address>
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
    <Address>0xA134</Address>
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
    <Address>0xA13C</Address>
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
    <Address>0xA144</Address>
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
    <Address>0xA14C</Address>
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
    <Address>0xA174</Address>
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
    <Address>0xA19C</Address>
    <pIndex Offset="8">ComponentSelectorIndex</pIndex>
    <Length>8</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <pInvalidator>DepthQuality</pInvalidator>
    <Endianess>BigEndian</Endianess>
  </FloatReg>
  <Boolean Name="GevIEEE1588" NameSpace="Standard">
    <ToolTip>Whether the clock follows a PTP master. This device has no PTP.</ToolTip>
    <Description>Whether the clock follows a PTP master. This device has no PTP.</Description>
    <DisplayName>Gev IEEE1588</DisplayName>
    <Visibility>Beginner</Visibility>
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevIEEE1588Register</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <IntReg Name="GevIEEE1588Register">
    <Visibility>Invisible</Visibility>
    <Address>0xA1C4</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </IntReg>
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
    <ImposedAccessMode>RO</ImposedAccessMode>
    <pValue>GevCurrentIPConfigurationDHCPRegister</pValue>
    <OnValue>1</OnValue>
    <OffValue>0</OffValue>
  </Boolean>
  <MaskedIntReg Name="GevCurrentIPConfigurationDHCPRegister">
    <Visibility>Invisible</Visibility>
    <Address>0x0014</Address>
    <Length>4</Length>
    <AccessMode>RO</AccessMode>
    <pPort>Device</pPort>
    <Cachable>NoCache</Cachable>
    <Bit>30</Bit>
    <Sign>Unsigned</Sign>
    <Endianess>BigEndian</Endianess>
  </MaskedIntReg>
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
  <Integer Name="GevSCDA" NameSpace="Standard">
    <ToolTip>The address to which the stream goes.</ToolTip>
    <Description>The address to which the stream goes.</Description>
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
  <Integer Name="TLParamsLocked" NameSpace="Standard">
    <Visibility>Invisible</Visibility>
    <Value>0</Value>
    <Min>0</Min>
    <Max>1</Max>
  </Integer>
  <Port Name="Device" NameSpace="Standard">
    <ToolTip>The device's registers.</ToolTip>
  </Port>
</RegisterDescription>
