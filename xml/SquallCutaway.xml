<ServerManagerConfiguration>
  <ProxyGroup name="internal_representations">
    <!-- The planes and boxes of its lists live where it does, and the mappers need them everywhere. -->
    <SquallCutawayProxy name="SquallCutaway" processes="client|renderserver|dataserver">
      <Documentation>The clipping and the opacity array that a display's Squall representations share.</Documentation>
      <InputProperty name="Input">
        <InputArrayDomain name="input_array" attribute_type="any" optional="1"/>
      </InputProperty>
      <ProxyProperty name="ClipBox" label="Clip Box">
        <ProxyListDomain name="proxy_list">
          <Proxy group="implicit_functions" name="SquallNone"/>
          <Proxy group="implicit_functions" name="Box"/>
        </ProxyListDomain>
        <Documentation>Only what is inside this box, in the scene's unit, is drawn.</Documentation>
      </ProxyProperty>
      <ProxyProperty name="ClipPlane" label="Clip Plane">
        <ProxyListDomain name="proxy_list">
          <Proxy group="implicit_functions" name="SquallNone"/>
          <Proxy group="implicit_functions" name="Plane"/>
        </ProxyListDomain>
        <Documentation>Cuts away the side that its normal points to. In the scene's unit.</Documentation>
      </ProxyProperty>
      <StringVectorProperty name="OpacityArray" label="Opacity Array"
                            number_of_elements="1" default_values="None">
        <ArrayListDomain name="array_list" none_string="None" input_domain_name="input_array">
          <RequiredProperties><Property function="Input" name="Input"/></RequiredProperties>
        </ArrayListDomain>
        <Hints><NoDefault/></Hints>
        <Documentation>
          Another array to take the opacity from, by its own function in the Color Map Editor.
        </Documentation>
      </StringVectorProperty>
      <ProxyProperty name="OpacityArrayFunction"/>
      <DoubleVectorProperty name="OpacityRange" label="Opacity Range"
                            number_of_elements="2" default_values="0 0">
        <Documentation>
          Values of the Opacity Array, in its unit, outside which all is transparent: 40 and 100
          leave the 40 dBZ core. None unless it ascends.
        </Documentation>
      </DoubleVectorProperty>
    </SquallCutawayProxy>
  </ProxyGroup>
  <ProxyGroup name="implicit_functions">
    <NullProxy name="SquallNone" label="None"/>
  </ProxyGroup>
</ServerManagerConfiguration>
