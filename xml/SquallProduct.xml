<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="SquallProduct" class="vtkSquallProduct" label="Squall Product">
      <Documentation short_help="A column product, such as the echo top, as a layer on the map.">
        It is found at the full resolution, and Squall Plan draws it so. Filters see one layer of the
        reader's image. In its array State, 0 is unknown, 1 clear, 2 echo, and 3 echo whose top the
        radar did not see.
      </Documentation>
      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
        <DataTypeDomain name="input_type"><DataType value="vtkImageData"/></DataTypeDomain>
        <Documentation>The Volume output of the NEXRAD Reader.</Documentation>
      </InputProperty>
      <StringVectorProperty name="Product" command="SetProduct" number_of_elements="1" default_values="CompositeReflectivity">
        <StringListDomain name="list">
          <String value="CompositeReflectivity"/>
          <String value="EchoTop"/>
          <String value="VIL"/>
          <String value="MESH"/>
          <String value="RotationTrack"/>
        </StringListDomain>
        <Documentation>In dBZ, km above sea level, kg per square metre, mm and 1/s.</Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="Swath" command="SetSwath" number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>The greatest value since the first time step. A rotation track is always that.</Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="EchoTopThreshold" command="SetEchoTopThreshold" number_of_elements="1" default_values="18">
        <Hints><PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Product" value="EchoTop"/></Hints>
        <Documentation>In dBZ.</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="Isotherms" command="SetIsotherms" number_of_elements="2" default_values="0 0">
        <Hints><PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Product" value="MESH"/></Hints>
        <Documentation>The heights of 0 and -20 degrees Celsius, in km above sea level.</Documentation>
      </DoubleVectorProperty>
      <Hints>
        <ShowInMenu category="Squall"/>
        <RepresentationType view="RenderView" type="Squall Plan"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
