<?xml version="1.0"?>
<!-- A trunk with a head that pans and tilts, made up for libmanip. It faces +x, its origin lies
     between the shoulders, and the gaze is along x of the frame "eyes". -->
<robot name="torso">
  <link name="chest"/>

  <joint name="pan" type="revolute">
    <parent link="chest"/>
    <child link="neck"/>
    <origin xyz="0 0 0.1"/>
    <axis xyz="0 0 1"/>
    <limit lower="-1.3" upper="1.3" effort="10" velocity="2"/>
  </joint>
  <link name="neck">
    <inertial>
      <origin xyz="0 0 0.03"/>
      <mass value="0.3"/>
      <inertia ixx="0.0003" iyy="0.0003" izz="0.0003" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="tilt" type="revolute">
    <parent link="neck"/>
    <child link="head"/>
    <origin xyz="0 0 0.06"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.6" upper="1.1" effort="10" velocity="2"/>
  </joint>
  <link name="head">
    <inertial>
      <origin xyz="0.01 0 0.06"/>
      <mass value="3"/>
      <inertia ixx="0.012" iyy="0.012" izz="0.012" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="eyes_mount" type="fixed">
    <parent link="head"/>
    <child link="eyes"/>
    <origin xyz="0.08 0 0.06"/>
  </joint>
  <link name="eyes"/>
</robot>
