<?xml version="1.0"?>
<!-- The swing model of Robotics 2010, chapter 6, for a sidearm throw, with two fingers that pinch a
     ball of 5 cm radius from above and below. The book gives no numbers: all are made up. -->
<robot name="thrower">
  <link name="stand"/>

  <joint name="shoulder" type="revolute">
    <parent link="stand"/>
    <child link="turret"/>
    <origin xyz="0 0 1.2"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.6" upper="2.6" effort="16" velocity="4.8"/>
  </joint>
  <link name="turret">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="2"/>
      <inertia ixx="0.05" iyy="0.05" izz="0.1" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="lift" type="revolute">
    <parent link="turret"/>
    <child link="upper"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 -1 0"/>
    <limit lower="-0.8" upper="0.8" effort="40" velocity="6"/>
  </joint>
  <link name="upper">
    <inertial>
      <origin xyz="0.275 0 0"/>
      <mass value="2.5"/>
      <inertia ixx="0.001125" iyy="0.06302" izz="0.06302" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="elbow" type="revolute">
    <parent link="upper"/>
    <child link="lower"/>
    <origin xyz="0.55 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.6" upper="2.6" effort="5" velocity="10"/>
  </joint>
  <link name="lower">
    <inertial>
      <origin xyz="0.2 0 0"/>
      <mass value="0.8"/>
      <inertia ixx="0.00036" iyy="0.01067" izz="0.01067" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="wrist" type="fixed">
    <parent link="lower"/>
    <child link="hand"/>
    <origin xyz="0.4 0 0"/>
  </joint>
  <link name="hand"/>

  <joint name="grip" type="prismatic">
    <parent link="hand"/>
    <child link="upper_finger"/>
    <origin xyz="0 0 0.055"/>
    <axis xyz="0 0 1"/>
    <limit lower="-0.05" upper="0.05" effort="50" velocity="5"/>
  </joint>
  <link name="upper_finger">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.1"/>
      <inertia ixx="2e-05" iyy="2e-05" izz="2e-05" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision>
      <origin xyz="0 0 0"/>
      <geometry><box size="0.04 0.04 0.01"/></geometry>
    </collision>
  </link>

  <joint name="grip_below" type="prismatic">
    <parent link="hand"/>
    <child link="lower_finger"/>
    <origin xyz="0 0 -0.055"/>
    <axis xyz="0 0 -1"/>
    <limit lower="-0.05" upper="0.05" effort="50" velocity="5"/>
    <mimic joint="grip"/>
  </joint>
  <link name="lower_finger">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.1"/>
      <inertia ixx="2e-05" iyy="2e-05" izz="2e-05" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision>
      <origin xyz="0 0 0"/>
      <geometry><box size="0.04 0.04 0.01"/></geometry>
    </collision>
  </link>
</robot>
