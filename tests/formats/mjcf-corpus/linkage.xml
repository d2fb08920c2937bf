<!-- A four-bar with a spring, and a gripper on its coupler. -->
<mujoco model="linkage">
  <default>
    <joint axis="0 1 0" armature="0.01" damping="0.1"/>
    <geom type="capsule" size="0.02"/>
    <motor ctrlrange="-2 2"/>
    <default class="finger">
      <joint type="slide" axis="1 0 0" range="-0.04 0.04" frictionloss="0.3"/>
      <geom type="box" size="0.01 0.02 0.03" density="500"/>
    </default>
  </default>
  <worldbody>
    <body name="crank">
      <joint name="crank" range="-60 80" ref="10"/>
      <geom fromto="0 0 0 0 0 0.2"/>
      <body name="coupler" pos="0 0 0.2">
        <joint name="knee" stiffness="3" springref="30"/>
        <geom fromto="0 0 0 0.4 0 0"/>
        <site name="tool" pos="0.2 0 0.1" euler="0 90 0"/>
        <frame pos="0.2 0 0.1" childclass="finger">
          <body name="left" pos="0.05 0 0"><joint name="left"/><geom/></body>
          <body name="right" pos="-0.05 0 0"><joint name="right"/><geom size="0.015"/></body>
        </frame>
      </body>
    </body>
    <body name="rocker" pos="0.4 0 0.1">
      <joint name="rocker" pos="0 0 -0.2"/>
      <inertial pos="0 0 -0.05" mass="0.3" fullinertia="0.003 0.003 0.001 0.0001 0 0.0002"/>
      <geom fromto="0 0 -0.2 0 0 0.1"/>
    </body>
  </worldbody>
  <contact><exclude body1="coupler" body2="rocker"/></contact>
  <tendon>
    <fixed name="grip"><joint joint="left" coef="0.5"/><joint joint="right" coef="-0.5"/></fixed>
  </tendon>
  <equality>
    <connect body1="coupler" body2="rocker" anchor="0.4 0 0"/>
    <joint joint1="right" joint2="left" polycoef="0 -1"/>
  </equality>
  <actuator>
    <motor joint="crank" gear="25" armature="0.0001"/>
    <position tendon="grip" kp="100" ctrlrange="0 0.04" forcerange="-70 70"/>
  </actuator>
</mujoco>
