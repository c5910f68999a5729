<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="SquallStoreReader" class="vtkSquallStoreReader" label="Squall Store Reader">
      <Documentation short_help="Read a Squall store of any volume.">
        Reads a store of CT scans, simulations or other volumes. The output is an image of bounded
        size, and the Squall representations stream the full resolution behind it.
      </Documentation>
      <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1"
                            panel_visibility="never">
        <FileListDomain name="files"/>
        <Documentation>A .squall store.</Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="TimestepValues" information_only="1" repeatable="1">
        <TimeStepsInformationHelper/>
        <Documentation>In seconds.</Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="ImageSize" command="SetImageSize" number_of_elements="1"
                         default_values="64">
        <IntRangeDomain name="range" min="1"/>
        <Documentation>The most MiB for each array of the image that filters see.</Documentation>
      </IntVectorProperty>
      <Hints>
        <ReaderFactory extensions="squall" file_description="Squall Store of a Volume"/>
        <RepresentationType view="RenderView" type="Squall Volume"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>

  <ProxyGroup name="writers">
    <WriterProxy name="SquallStoreWriter" class="vtkSquallStoreWriter">
      <Documentation short_help="Write an image as a Squall store.">
        Writes each array of an image as a brick tree or as a hybrid.
      </Documentation>
      <InputProperty name="Input" command="SetInputConnection" panel_visibility="never">
        <DataTypeDomain name="input_type" composite_data_supported="0">
          <DataType value="vtkImageData"/>
        </DataTypeDomain>
      </InputProperty>
      <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1"
                            panel_visibility="never">
        <Documentation>The store to write.</Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="WriteTimeSteps" label="Write Time Steps" command="SetWriteTimeSteps" number_of_elements="1"
                         default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>Write every time step into the one store.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Hybrid" label="Hybrid" command="SetHybrid" number_of_elements="1"
                         default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>Keep a small volume and points, in place of every brick.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Goal" label="Goal" command="SetGoal" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic"/>
          <Entry value="1" text="Largest Error"/>
          <Entry value="2" text="Points"/>
          <Entry value="3" text="Megabytes"/>
        </EnumerationDomain>
        <Documentation>What the hybrid must meet. Automatic is a point for 40 voxels.</Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Amount" label="Amount" command="SetAmount"
                            number_of_elements="1" default_values="0">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>The goal's error in the array's unit, its number of points, or its MB.</Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Filter" label="Filter" command="SetFilter" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Cubic"/>
          <Entry value="1" text="Bounded"/>
        </EnumerationDomain>
        <Documentation>That makes the small volume. Bounded never overestimates by more than the error.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Reduction" label="Reduction" command="SetReduction" number_of_elements="1"
                         default_values="4">
        <EnumerationDomain name="enum">
          <Entry value="2" text="2"/>
          <Entry value="4" text="4"/>
        </EnumerationDomain>
        <Documentation>Of the small volume, along each axis.</Documentation>
      </IntVectorProperty>
      <Hints>
        <WriterFactory extensions="squall" file_description="Squall Store"/>
      </Hints>
    </WriterProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
