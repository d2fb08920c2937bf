<robot name="drone">
  <link name="w"/>
  <link name="a"><inertial><mass value="2"/></inertial></link>
  <link name="b"/>
  <link name="c"/>
  <joint name="base" type="floating"><parent link="w"/><child link="a"/></joint>
  <joint name="j" type="planar"><parent link="a"/><child link="b"/><axis xyz="0 0 1"/></joint>
  <joint name="k" type="fixed">
    <parent link="b"/><child link="c"/><origin quat_xyzw="0 0 1 1"/>
  </joint>
</robot>
