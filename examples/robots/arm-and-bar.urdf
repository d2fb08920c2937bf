<?xml version="1.0"?>
<!-- A two-link arm and a hinged bar, with y upward (Robotics 2010, chapter 5). The lengths,
     the bar's mass and the torques are the book's. The arm's masses and the bar's damping are made
     up. The bar's shape is a little longer, and clears a fingertip of 5 mm on its centre line. -->
<robot name="arm-and-bar">
  <link name="ground"/>

  <joint name="shoulder" type="revolute">
    <parent link="ground"/>
    <child link="upper"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3" upper="3" effort="60" velocity="5"/>
  </joint>
  <link name="upper">
    <inertial>
      <origin xyz="1 0 0"/>
      <mass value="1"/>
      <inertia ixx="0.00045" iyy="0.3333" izz="0.3333" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="elbow" type="revolute">
    <parent link="upper"/>
    <child link="lower"/>
    <origin xyz="2 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3" upper="3" effort="60" velocity="5"/>
  </joint>
  <link name="lower">
    <inertial>
      <origin xyz="1 0 0"/>
      <mass value="1"/>
      <inertia ixx="0.00045" iyy="0.3333" izz="0.3333" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="wrist" type="fixed">
    <parent link="lower"/>
    <child link="tip"/>
    <origin xyz="2 0 0"/>
  </joint>
  <link name="tip"/>

  <joint name="hinge" type="continuous">
    <parent link="ground"/>
    <child link="bar"/>
    <origin xyz="2.5 0 0"/>
    <axis xyz="0 0 1"/>
    <dynamics damping="0.02"/>
  </joint>
  <link name="bar">
    <inertial>
      <origin xyz="0.25 0 0"/>
      <mass value="0.8"/>
      <inertia ixx="0.00036" iyy="0.01667" izz="0.01667" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision>
      <origin xyz="0.27 -0.015 0"/>
      <geometry><box size="0.54 0.02 0.05"/></geometry>
    </collision>
  </link>
</robot>
