<ServerManagerConfiguration>
  <ProxyGroup name="misc">
    <Proxy name="SquallReadout" class="vtkSquallViewReadout" processes="dataserver|renderserver">
      <Documentation>What the last picture of a view shows at one position, and where that is.</Documentation>
      <ProxyProperty name="View" command="SetView"/>
      <DoubleVectorProperty name="Position" command="SetPosition" number_of_elements="2" default_values="0.5 0.5">
        <Documentation>In fractions of the view, from its bottom left.</Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Knots" command="SetKnots" number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>Give speeds in knots, in the text.</Documentation>
      </IntVectorProperty>
      <StringVectorProperty name="Text" command="GetText" information_only="1" number_of_elements="1"
                            default_values="">
        <Documentation>The readout as one line.</Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="Numbers" command="GetNumbers" information_only="1" number_of_elements="6"
                            default_values="0 0 0 0 0 0">
        <Documentation>The value, latitude, longitude, height in km, azimuth and range in km.</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="Ground" command="GetGround" information_only="1" number_of_elements="2"
                            default_values="0 0">
        <Documentation>The latitude and the longitude of the ground there.</Documentation>
      </DoubleVectorProperty>
    </Proxy>
  </ProxyGroup>
</ServerManagerConfiguration>
