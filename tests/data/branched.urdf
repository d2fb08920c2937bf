<?xml version="1.0"?>
<!-- What the robots of the examples lack: skew axes, rotated inertias, a heavy link on a fixed
     joint, branches out of alphabetical order, and a mimic joint that follows another one. -->
<robot name="branched">
  <link name="trunk">
    <inertial>
      <origin xyz="0.02 -0.03 0.1" rpy="0.3 0.2 -0.5"/><mass value="9"/>
      <inertia ixx="0.3" ixy="0.02" ixz="-0.01" iyy="0.4" iyz="0.03" izz="0.25"/>
    </inertial>
  </link>

  <joint name="swing" type="revolute">
    <parent link="trunk"/><child link="boom"/>
    <origin xyz="0.1 0.2 0.3" rpy="0.4 -0.3 0.8"/><axis xyz="0 0.6 0.8"/>
    <limit lower="-2" upper="2" effort="80" velocity="2"/>
  </joint>
  <link name="boom">
    <inertial>
      <origin xyz="0.2 0.01 -0.02" rpy="-0.7 0.5 0.1"/><mass value="2.5"/>
      <inertia ixx="0.02" ixy="0.002" ixz="0.001" iyy="0.05" iyz="-0.003" izz="0.04"/>
    </inertial>
  </link>

  <joint name="camera_mount" type="fixed">
    <parent link="boom"/><child link="camera"/><origin xyz="0.3 0 0.1" rpy="1 0.2 -0.4"/>
  </joint>
  <link name="camera">
    <inertial>
      <origin xyz="0.03 0.04 0.05" rpy="0.2 0.9 0"/><mass value="4"/>
      <inertia ixx="0.03" ixy="0" ixz="0.004" iyy="0.02" iyz="0" izz="0.035"/>
    </inertial>
  </link>

  <joint name="extend" type="prismatic">
    <parent link="boom"/><child link="rod"/>
    <origin xyz="0.4 0 0" rpy="0 0.3 0"/><axis xyz="0.8 0 -0.6"/>
    <limit lower="-1" upper="1" effort="200" velocity="1"/>
  </joint>
  <link name="rod">
    <inertial>
      <origin xyz="0.1 0 0.01"/><mass value="1.2"/>
      <inertia ixx="0.002" ixy="0" ixz="0" iyy="0.01" iyz="0" izz="0.011"/>
    </inertial>
  </link>

  <joint name="curl" type="continuous">
    <parent link="rod"/><child link="finger"/>
    <origin xyz="0.2 0.05 0" rpy="0.5 0 0"/><axis xyz="0 -1 0"/>
    <mimic joint="counter" multiplier="0.5" offset="-0.2"/>
  </joint>
  <link name="finger">
    <inertial>
      <origin xyz="0.05 0 0.02" rpy="0 0 0.6"/><mass value="0.4"/>
      <inertia ixx="0.0004" ixy="0" ixz="0" iyy="0.001" iyz="0" izz="0.0012"/>
    </inertial>
  </link>

  <joint name="balance" type="continuous">
    <parent link="trunk"/><child link="tail"/>
    <origin xyz="-0.2 0 0.1" rpy="0 0 2"/><axis xyz="1 0 0"/>
  </joint>
  <link name="tail">
    <inertial>
      <origin xyz="0 0.15 0"/><mass value="1.5"/>
      <inertia ixx="0.012" ixy="0.001" ixz="0" iyy="0.003" iyz="0" izz="0.013"/>
    </inertial>
  </link>

  <joint name="counter" type="prismatic">
    <parent link="tail"/><child link="weight"/>
    <origin xyz="0 0.3 0"/><axis xyz="0 1 0"/>
    <limit lower="-1" upper="1" effort="100" velocity="1"/>
    <mimic joint="swing" multiplier="-0.3" offset="0.1"/>
  </joint>
  <link name="weight">
    <inertial>
      <origin xyz="0.01 0 0.02"/><mass value="3"/>
      <inertia ixx="0.005" ixy="0" ixz="0" iyy="0.006" iyz="0" izz="0.007"/>
    </inertial>
  </link>
</robot>
