<Group Comment="outer"><Group Comment="inner">
  <Integer Name="Index"><Value>1</Value><Min>0</Min><Max>2</Max><pSelected>Row</pSelected></Integer>
</Group></Group>
<Integer Name="Stride"><Value>0x20</Value><Min>16</Min><Max>64</Max><Inc>16</Inc></Integer>

<IntReg Name="Row">
  <Address>0x1000</Address><pIndex Offset="8">Index</pIndex>
  <Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort><Sign>Signed</Sign><Endianess>BigEndian</Endianess>
</IntReg>
<IntReg Name="StridedRow">
  <Address>0x2000</Address><pAddress>Stride</pAddress><pIndex pOffset="Stride">Index</pIndex>
  <Length>2</Length><AccessMode>RW</AccessMode><pPort>Device</pPort><Endianess>LittleEndian</Endianess>
</IntReg>
<IntReg Name="ComputedRow">
  <IntSwissKnife Name="ComputedRowAddress">
    <pVariable Name="I">Index</pVariable><Formula>0x3000 + I * I * 8</Formula>
  </IntSwissKnife>
  <Length>8</Length><AccessMode>RW</AccessMode><pPort>Device</pPort><Sign>Signed</Sign><Endianess>BigEndian</Endianess>
</IntReg>
<MaskedIntReg Name="BigField">
  <Address>0x10</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort><Cachable>NoCache</Cachable>
  <LSB>27</LSB><MSB>20</MSB><Sign>Signed</Sign><Endianess>BigEndian</Endianess>
</MaskedIntReg>
<MaskedIntReg Name="LittleField">
  <Address>0x14</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort><Cachable>NoCache</Cachable>
  <LSB>22</LSB><MSB>27</MSB><Endianess>LittleEndian</Endianess>
</MaskedIntReg>
<StructReg Comment="flags">
  <Address>0x18</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort><Cachable>NoCache</Cachable>
  <Endianess>BigEndian</Endianess>
  <StructEntry Name="Busy"><AccessMode>RO</AccessMode><Bit>31</Bit></StructEntry>
  <StructEntry Name="Fitted"><AccessMode>RW</AccessMode><Cachable>NoCache</Cachable><Bit>30</Bit></StructEntry>
  <StructEntry Name="Mode"><AccessMode>RW</AccessMode><Cachable>NoCache</Cachable><LSB>29</LSB><MSB>28</MSB></StructEntry>
</StructReg>
<FloatReg Name="Single">
  <Address>0x20</Address><Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
  <Endianess>BigEndian</Endianess><Unit>dB</Unit>
</FloatReg>
<FloatReg Name="Double">
  <Address>0x28</Address><Length>8</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
  <Endianess>LittleEndian</Endianess>
</FloatReg>
<StringReg Name="LabelRegister">
  <Address>0x30</Address><Length>16</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>
</StringReg>
<String Name="Label"><pValue>LabelRegister</pValue></String>
<String Name="Note"><Value>kept here</Value></String>
<IntReg Name="Doorbell">
  <Address>0x40</Address><Length>4</Length><AccessMode>WO</AccessMode><pPort>Device</pPort>
  <Endianess>BigEndian</Endianess>
</IntReg>
<Command Name="Ring"><pIsLocked>Busy</pIsLocked><pValue>Doorbell</pValue><pCommandValue>Stride</pCommandValue></Command>

<Integer Name="Copied">
  <pValueCopy>LittleField</pValueCopy><pValue>BigField</pValue><pValueCopy>Doorbell</pValueCopy>
  <Min>4</Min><Max>60</Max><Inc>4</Inc>
</Integer>
<Integer Name="Picked">
  <pIndex>Index</pIndex>
  <ValueIndexed Index="0">7</ValueIndexed><pValueIndexed Index="1">BigField</pValueIndexed>
  <pValueDefault>Busy</pValueDefault>
</Integer>
<Float Name="PickedFloat">
  <pIndex>Index</pIndex><pValueIndexed Index="2">Single</pValueIndexed><ValueDefault>2.5</ValueDefault>
  <Min>-10</Min><Max>10</Max><Unit>V</Unit>
</Float>
<Float Name="Level"><pIsLocked>Busy</pIsLocked><pValue>Single</pValue><Min>0</Min><Max>18</Max></Float>
<Integer Name="Optional"><pIsImplemented>Fitted</pIsImplemented><pValue>Row</pValue></Integer>
<Integer Name="Occasional"><pIsAvailable>Busy</pIsAvailable><pValue>Row</pValue><pMax>Stride</pMax></Integer>
<Integer Name="Shown"><ImposedAccessMode>RO</ImposedAccessMode><pValue>Row</pValue></Integer>
<Boolean Name="Wide"><pValue>Stride</pValue><OnValue>64</OnValue><OffValue>32</OffValue></Boolean>
<Enumeration Name="Speed">
  <EnumEntry Name="Slow"><Value>0</Value></EnumEntry>
  <EnumEntry Name="Fast"><pIsAvailable>Fitted</pIsAvailable><Value>1</Value></EnumEntry>
  <EnumEntry Name="Faster"><pIsImplemented>Busy</pIsImplemented><Value>2</Value></EnumEntry>
  <EnumEntry Name="Fastest"><Value>3</Value></EnumEntry>
  <pValue>Mode</pValue>
</Enumeration>

<SwissKnife Name="Area">
  <pVariable Name="S">Stride</pVariable><pVariable Name="W">Speed</pVariable>
  <Constant Name="HALF">0.5</Constant><Expression Name="RADIUS">S * HALF + W</Expression>
  <Formula>PI * RADIUS * RADIUS</Formula>
</SwissKnife>
<IntSwissKnife Name="Headroom">
  <pVariable Name="S">Stride</pVariable><pVariable Name="S.Max">Stride</pVariable><Formula>S.Max - S</Formula>
</IntSwissKnife>
<IntSwissKnife Name="OfOptional"><pVariable Name="O">Optional</pVariable><Formula>O / 3</Formula></IntSwissKnife>
<Integer Name="Ticks"><pValue>StridedRow</pValue><Min>10</Min><Max>50000</Max></Integer>
<Converter Name="Rate">
  <FormulaTo>1e5 / FROM</FormulaTo><FormulaFrom>1e5 / TO</FormulaFrom><pValue>Ticks</pValue><Unit>Hz</Unit>
</Converter>
<IntConverter Name="Doubled">
  <pVariable Name="I">Index</pVariable>
  <FormulaTo>(FROM - I) / 2</FormulaTo><FormulaFrom>TO * 2 + I</FormulaFrom><pValue>Ticks</pValue>
  <Slope>Increasing</Slope>
</IntConverter>
