<?xml version="1.0"?>
<!-- A person's arm with three joints at the shoulder and one at the elbow, made up for libmanip.
     At q = 0 it hangs down, and flexion takes it toward +x. The cuffs are those of an orthosis. -->
<robot name="human-arm">
  <link name="shoulder"/>

  <joint name="flexion" type="revolute">
    <parent link="shoulder"/>
    <child link="yoke"/>
    <axis xyz="0 -1 0"/>
    <limit lower="-1" upper="2.8" effort="40" velocity="2"/>
  </joint>
  <link name="yoke">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.05"/>
      <inertia ixx="0.0001" iyy="0.0001" izz="0.0001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="abduction" type="revolute">
    <parent link="yoke"/>
    <child link="socket"/>
    <axis xyz="1 0 0"/>
    <limit lower="-1.3" upper="1.3" effort="40" velocity="2"/>
  </joint>
  <link name="socket">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.05"/>
      <inertia ixx="0.0001" iyy="0.0001" izz="0.0001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="rotation" type="revolute">
    <parent link="socket"/>
    <child link="upper_arm"/>
    <axis xyz="0 0 1"/>
    <limit lower="-1.4" upper="1.4" effort="20" velocity="2"/>
  </joint>
  <link name="upper_arm">
    <inertial>
      <origin xyz="0 0 -0.13"/>
      <mass value="1.9"/>
      <inertia ixx="0.017" iyy="0.017" izz="0.002" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="upper_cuff_mount" type="fixed">
    <parent link="upper_arm"/>
    <child link="upper_cuff"/>
    <origin xyz="0 0 -0.22"/>
  </joint>
  <link name="upper_cuff"/>

  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/>
    <child link="forearm"/>
    <origin xyz="0 0 -0.3"/>
    <axis xyz="0 -1 0"/>
    <limit lower="0.1" upper="2.4" effort="20" velocity="2"/>
  </joint>
  <link name="forearm">
    <inertial>
      <origin xyz="0 0 -0.17"/>
      <mass value="1.5"/>
      <inertia ixx="0.02" iyy="0.02" izz="0.001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="lower_cuff_mount" type="fixed">
    <parent link="forearm"/>
    <child link="lower_cuff"/>
    <origin xyz="0 0 -0.22"/>
  </joint>
  <link name="lower_cuff"/>

  <joint name="hand_mount" type="fixed">
    <parent link="forearm"/>
    <child link="hand"/>
    <origin xyz="0 0 -0.35"/>
  </joint>
  <link name="hand"/>
</robot>
