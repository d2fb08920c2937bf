<?xml version="1.0"?>
<robot name="gripper">
  <!-- Followers come before their leaders. -->
  <joint name="tip" type="continuous">
    <parent link="b"/><child link="d"/><mimic joint="k" multiplier="0.5"/>
  </joint>
  <joint name="k" type="prismatic">
    <parent link="a"/><child link="c"/><axis xyz="0 1 0"/>
    <limit lower="-1" upper="1" velocity="2" effort="3"/>
    <mimic joint="j" multiplier="-2" offset="0.1"/>
  </joint>
  <joint name="j" type="revolute">
    <parent link="a"/><child link="b"/><origin xyz="0 0 1" rpy="0 1 0"/><axis xyz="0 3 4"/>
    <limit lower="-1" upper="1" velocity="2" effort="3"/><dynamics damping="1" friction="2"/>
  </joint>
  <link name="a"/>
  <link name="b">
    <inertial>
      <origin xyz="1 0 0" rpy="0 0 1"/><mass value="1"/>
      <inertia ixx="1" ixy="0" ixz="0" iyy="1" iyz="0" izz="1"/>
    </inertial>
  </link>
  <link name="c"/>
  <link name="d"/>
</robot>
