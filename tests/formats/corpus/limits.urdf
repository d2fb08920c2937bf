<?xml version="1.0"?>
<robot name="limits" version="1.2">
  <ros2_control name="drives" type="system">
    <hardware><plugin>mock</plugin><param name="max">1</param></hardware>
    <joint name="turn">
      <command_interface name="position">
        <param name="min">-1.5</param>
        <param name="max">2.75</param>
      </command_interface>
      <command_interface name="velocity">
        <param name="min">-2.5</param>
        <param name="max">3.5</param>
      </command_interface>
      <command_interface name="effort">
        <param name="max">0.5</param>
        <limits enable="false"/>
      </command_interface>
      <state_interface name="position"><param name="max">0.25</param></state_interface>
    </joint>
    <joint name="slide">
      <limits enable="true"/>
      <command_interface name="effort"><param name="max">40</param></command_interface>
      <command_interface name="acceleration">
        <param name="min">-7</param>
        <param name="max">6</param>
      </command_interface>
      <command_interface name="jerk"><param name="max">90</param></command_interface>
    </joint>
  </ros2_control>
  <link name="a"/>
  <link name="b"/>
  <link name="c">
    <inertial>
      <origin xyz="1 0 0"/><mass value="1"/>
      <inertia ixx="1" ixy="0" ixz="0" iyy="1" iyz="0" izz="1"/>
    </inertial>
  </link>
  <joint name="turn" type="revolute">
    <parent link="a"/><child link="b"/><axis xyz="0 0 1"/>
    <limit lower="-2" upper="3" velocity="4" effort="5" acceleration="10" deceleration="12.5"
           jerk="500"/>
    <safety_controller soft_lower_limit="-1.75" soft_upper_limit="2.25" k_position="100"
                       k_velocity="10"/>
  </joint>
  <joint name="slide" type="prismatic">
    <parent link="b"/><child link="c"/>
    <limit lower="0" upper="0.5" velocity="1" effort="50" acceleration="8"/>
  </joint>
</robot>
