<?xml version="1.0"?>
<!-- A two-link arm in a vertical plane (Robotics 2010, chapter 5), with the book's lengths, masses
     and range. The links are taken as uniform rods, and the speeds are made up. -->
<robot name="two-link">
  <link name="ground"/>

  <joint name="shoulder" type="revolute">
    <parent link="ground"/>
    <child link="upper"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 -1 0"/>
    <limit lower="0" upper="1.6" effort="20" velocity="5"/>
  </joint>
  <link name="upper">
    <inertial>
      <origin xyz="0.5 0 0"/>
      <mass value="1"/>
      <inertia ixx="0.00045" iyy="0.08333" izz="0.08333" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="elbow" type="continuous">
    <parent link="upper"/>
    <child link="lower"/>
    <origin xyz="1 0 0"/>
    <axis xyz="0 -1 0"/>
    <limit effort="20" velocity="5"/>
  </joint>
  <link name="lower">
    <inertial>
      <origin xyz="0.5 0 0"/>
      <mass value="1"/>
      <inertia ixx="0.00045" iyy="0.08333" izz="0.08333" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="wrist" type="fixed">
    <parent link="lower"/>
    <child link="tip"/>
    <origin xyz="1 0 0"/>
  </joint>
  <link name="tip"/>
</robot>
