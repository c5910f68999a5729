<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <NEXRADReaderProxy name="NEXRADReader" class="vtkNEXRADReader" label="NEXRAD Reader">
      <Documentation short_help="Read NEXRAD Level II, ODIM_H5 or CfRadial files, or a Squall store.">
        Reads weather radar volumes, from one radar or many, and merges them into one scene in
        kilometres: x east, y north and z up. The outputs are an image, the raw sweeps, and the
        sites. The Squall Volume representation draws the full resolution behind the image.
      </Documentation>
      <OutputPort index="0" name="Volume"/>
      <OutputPort index="1" name="Sweeps"/>
      <OutputPort index="2" name="Sites"/>

      <StringVectorProperty name="FileNames" command="AddFileName" clean_command="ClearFileNames"
                            number_of_elements="0" repeat_command="1" panel_visibility="never">
        <FileListDomain name="files"/>
        <Documentation>Radar files, folders and archives, or one .squall store.</Documentation>
      </StringVectorProperty>
      <Property name="Refresh" command="Refresh" panel_visibility="never"/>
      <DoubleVectorProperty name="TimestepValues" information_only="1" repeatable="1">
        <TimeStepsInformationHelper/>
        <Documentation>Seconds since 1970-01-01 UTC.</Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="Tilts" command="GetTilts" information_only="1" repeatable="1"
                            si_class="vtkSIDataArrayProperty" panel_visibility="never">
        <Documentation>The elevation, the repeat and the time of each tilt of the first radar.</Documentation>
      </DoubleVectorProperty>

      <StringVectorProperty name="Site" command="SetSite" number_of_elements="1" default_values="">
        <Documentation>
          The radar, such as KLOT, for old files that name none. LAT,LON,HEIGHT_M places an antenna
          whose files state no position, and ID=LAT,LON,HEIGHT_M overrides that radar's.
        </Documentation>
        <Hints><PlaceholderText>from the file</PlaceholderText></Hints>
      </StringVectorProperty>

      <StringVectorProperty name="FieldInfo" command="GetFieldSelection" information_only="1"
                            number_of_elements_per_command="2"
                            si_class="vtkSIDataArraySelectionProperty"/>
      <StringVectorProperty name="Fields" command="GetFieldSelection" information_property="FieldInfo"
                            element_types="2 0" number_of_elements_per_command="2" repeat_command="1"
                            si_class="vtkSIDataArraySelectionProperty">
        <ArraySelectionDomain name="array_list">
          <RequiredProperties><Property function="ArrayList" name="FieldInfo"/></RequiredProperties>
        </ArraySelectionDomain>
        <Documentation>The moments to read, and the fields to derive. No work is spent on the others.</Documentation>
        <Hints><WidgetHeight number_of_rows="9"/></Hints>
      </StringVectorProperty>

      <StringVectorProperty name="Variables" command="SetVariables" number_of_elements="1" default_values=""
                            panel_visibility="advanced">
        <Documentation>
          The variables of ODIM_H5 or CfRadial files to take for fields, such as Velocity=VR,Reflectivity=DBZ.
        </Documentation>
        <Hints><PlaceholderText>by their names</PlaceholderText></Hints>
      </StringVectorProperty>

      <IntVectorProperty name="RemoveClutter" command="SetRemoveClutter" number_of_elements="1"
                         default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>Leave out the ground, insects, birds and sun spikes.</Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="StormMotion" command="SetStormMotion" number_of_elements="2"
                            default_values="0 0" panel_visibility="advanced">
        <Documentation>In m/s, towards the east and the north. StormRelativeVelocity leaves it out.</Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Frame" command="SetFrame" number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Map"/>
          <Entry value="1" text="Globe"/>
        </EnumerationDomain>
        <Documentation>A flat Mercator map, or the round earth. Both are in km.</Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="VerticalExaggeration" command="SetVerticalExaggeration"
                            number_of_elements="1" default_values="4">
        <DoubleRangeDomain name="range" min="1" max="20"/>
        <Documentation>The factor that multiplies heights.</Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="GridSpacing" command="SetGridSpacing" number_of_elements="1"
                            default_values="0">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>
          In km, of the image that filters see. 0 chooses the finest that keeps it under 128 MiB.
          Squall Volume draws the full resolution whatever this is.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="RegionOfInterest" label="Region Of Interest"
                            command="SetRegionOfInterest" number_of_elements="4"
                            default_values="0 0 0 0" panel_visibility="advanced">
        <Documentation>
          The west, east, south and north sides of the image, in km of the scene. All zero for
          everything that the radars cover. A small region gets the full resolution.
        </Documentation>
        <Hints><ShowComponentLabels>
          <ComponentLabel component="0" label="West"/><ComponentLabel component="1" label="East"/>
          <ComponentLabel component="2" label="South"/><ComponentLabel component="3" label="North"/>
        </ShowComponentLabels></Hints>
      </DoubleVectorProperty>

      <IntVectorProperty name="Sweeps" command="SetSweeps" number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic"/>
          <Entry value="1" text="None"/>
          <Entry value="2" text="Lowest"/>
          <Entry value="3" text="Elevation Range"/>
          <Entry value="4" text="All"/>
        </EnumerationDomain>
        <Documentation>
          What the Sweeps output holds. Automatic is Lowest for up to 16 radars, and None for more.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="SweepElevationRange" command="SetSweepElevationRange"
                            number_of_elements="2" default_values="0 2">
        <Documentation>In degrees.</Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Sweeps" value="3"/>
        </Hints>
      </DoubleVectorProperty>

      <IntVectorProperty name="Merge" command="SetMerge" number_of_elements="1" default_values="0"
                         panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Mean"/>
          <Entry value="1" text="Maximum"/>
          <Entry value="2" text="Nearest"/>
        </EnumerationDomain>
        <Documentation>
          Where radars overlap. Velocity and differential phase always take the nearest.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Interval" command="SetInterval" number_of_elements="1"
                            default_values="0" panel_visibility="advanced">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>
          Minutes between time steps, to which each radial is interpolated. With 0, one radar keeps
          its scan times, one volume of each radar makes one step, and all else gets 10 minutes.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Advect" command="SetAdvect" number_of_elements="1" default_values="0"
                         panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Auto"/>
          <Entry value="1" text="None"/>
          <Entry value="2" text="Vector"/>
        </EnumerationDomain>
        <Documentation>
          How echo is moved to the time of its step. Auto takes the motion that consecutive scans show,
          and leaves a scan at its own time as it was measured. Vector also straightens a lone scan.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="AdvectMotion" command="SetAdvectMotion" number_of_elements="2"
                            default_values="0 0" panel_visibility="advanced">
        <Documentation>In m/s, towards the east and the north.</Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Advect" value="2"/>
        </Hints>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="MaximumAge" command="SetMaximumAge" number_of_elements="1"
                            default_values="0" panel_visibility="advanced">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>
          Data more minutes than this from a time step is left out. 0 means 15, or no limit for one
          volume of each radar.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Backend" command="SetBackend" number_of_elements="1"
                         default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Auto"/>
          <Entry value="1" text="CPU"/>
          <Entry value="2" text="CUDA"/>
          <Entry value="3" text="OpenCL"/>
        </EnumerationDomain>
        <Documentation>Where to grid. Auto is a GPU, if a trial shows it to be faster.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Device" command="SetDevice" number_of_elements="1"
                         default_values="0" panel_visibility="advanced">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>
          A number from "squall info --devices", or 0 for the best that the back end has.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Mosaic" panel_visibility="advanced">
        <Property name="Merge"/>
        <Property name="Interval"/>
        <Property name="Advect"/>
        <Property name="AdvectMotion"/>
        <Property name="MaximumAge"/>
        <Property name="Backend"/>
        <Property name="Device"/>
      </PropertyGroup>

      <IntVectorProperty name="Live" command="SetLive" number_of_elements="1"
                         default_values="0" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>Follow a store that squall watch writes: show its newest time step as it changes.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="CacheSize" command="SetCacheSize" number_of_elements="1"
                         default_values="2048" panel_visibility="advanced">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>MiB of gridded time steps to keep on disk. 0 keeps none.</Documentation>
      </IntVectorProperty>
      <StringVectorProperty name="CacheFolder" command="SetCacheFolder" number_of_elements="1"
                            default_values="" panel_visibility="advanced">
        <Documentation>Empty for $XDG_CACHE_HOME/squall, or else ~/.cache/squall.</Documentation>
        <Hints><PlaceholderText>~/.cache/squall</PlaceholderText></Hints>
      </StringVectorProperty>
      <PropertyGroup label="Cache" panel_visibility="advanced">
        <Property name="CacheSize"/>
        <Property name="CacheFolder"/>
      </PropertyGroup>

      <Hints>
        <!-- ParaView searches a path for the patterns, so the second lets any name through
             to the check of the contents. The file dialog joins those of all readers into one
             regular expression, so the first takes the files and folders that have no extension.
             A pattern that is no such expression would hide the files of every reader. -->
        <ReaderFactory extensions="squall ar2v gz bz2 Z tar tgz zip h5 hdf hdf5 nc nc4" filename_patterns="[^.]{1,255} [A-Za-z0-9/]"
                       file_description="Weather Radar or Squall Store"/>
        <ReaderFactory filename_patterns="[^.]{1,255} [A-Za-z0-9/]" is_directory="1"
                       file_description="Folder of Weather Radar Files"/>
        <ReloadFiles property="Refresh"/>
        <LiveSource interval="500"/>
        <RepresentationType view="RenderView" type="Squall Volume" port="0"/>
        <View type="None" port="1"/>
        <View type="None" port="2"/>
      </Hints>
    </NEXRADReaderProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
