#include "collision/coal.hpp"

#include <coal/BVH/BVH_model.h>
#include <coal/broadphase/broadphase_dynamic_AABB_tree.h>
#include <pinocchio/collision/broadphase.hpp>
#include <pinocchio/collision/collision.hpp>
#include <pinocchio/collision/distance.hpp>
#include <pinocchio/parsers/srdf.hpp>
#include <pinocchio/parsers/urdf.hpp>

namespace {

namespace pin = pinocchio;

void add_obstacle(pin::GeometryModel &shapes, size_t links, const Obstacle &obstacle) {
    const auto &size = obstacle.size;
    const Eigen::Matrix4d pose = Eigen::Matrix4d::Map(obstacle.pose.data()).transpose();
    std::shared_ptr<coal::CollisionGeometry> geometry;
    if (obstacle.is_cylinder)
        geometry = std::make_shared<coal::Cylinder>(size[0], size[1]);
    else
        geometry = std::make_shared<coal::Box>(size[0], size[1], size[2]);
    const size_t index = shapes.addGeometryObject(
        pin::GeometryObject(std::to_string(shapes.ngeoms), 0, 0, pin::SE3(pose), geometry));
    for (size_t link = 0; link < links; link++)
        shapes.addCollisionPair({link, index});
}

struct Peer {
    pin::Model model;
    pin::GeometryModel shapes;
    std::unique_ptr<pin::Data> data;
    std::unique_ptr<pin::GeometryData> results;
    Eigen::VectorXd q;
    Numbers answers = Numbers(configurations_per_call);

    explicit Peer(const World &world) {
        pin::urdf::buildModel(world.urdf, model);
        pin::urdf::buildGeom(model, world.urdf, pin::COLLISION, shapes, std::string(PACKAGES));
        for (pin::GeometryObject &shape : shapes.geometryObjects)
            if (auto mesh = std::dynamic_pointer_cast<coal::BVHModelBase>(shape.geometry)) {
                mesh->buildConvexHull(false, "Qt");
                shape.geometry = mesh->convex;
            }
        shapes.addAllCollisionPairs();
        pin::srdf::removeCollisionPairs(model, shapes, world.srdf);
        const size_t links = shapes.ngeoms;
        for (const Obstacle &obstacle : world.obstacles)
            add_obstacle(shapes, links, obstacle);
        data = std::make_unique<pin::Data>(model);
        results = std::make_unique<pin::GeometryData>(shapes);
        for (coal::CollisionRequest &request : results->collisionRequests)
            request.enable_contact = false;
        q.resize(model.nq);
    }
};

// The Panda's second finger, which is Pinocchio's last coordinate, mimics the first.
template <class Ask>
Contender job(const char *library, const char *route, std::shared_ptr<Peer> peer, const Samples &q,
              Ask ask) {
    const int nq = q.size / configurations_per_call;
    Contender made = contender(
        library, route,
        [peer, &q, nq, ask](int sample) {
            for (int i = 0; i < configurations_per_call; i++) {
                peer->q.head(nq) = Eigen::VectorXd::Map(q[sample] + i * nq, nq);
                peer->q.tail<1>()[0] = peer->q[nq - 1];
                peer->answers[i] = ask(*peer);
            }
        },
        [peer](int) { return peer->answers; });
    made.states_per_call = configurations_per_call;
    return made;
}

} // namespace

Contenders coal_check(const World &world, const Samples &q) {
    using Manager = pin::BroadPhaseManagerTpl<coal::DynamicAABBTreeCollisionManager>;
    auto plain = std::make_shared<Peer>(world), culled = std::make_shared<Peer>(world);
    auto manager =
        std::make_shared<Manager>(&culled->model, &culled->shapes, culled->results.get());
    return {job("coal", "computeCollisions", plain, q,
                [](Peer &p) {
                    return pin::computeCollisions(p.model, *p.data, p.shapes, *p.results, p.q,
                                                  true);
                }),
            job("coal_tree", "computeCollisions with a dynamic AABB tree", culled, q,
                [manager](Peer &p) {
                    return pin::computeCollisions(p.model, *p.data, *manager, p.q, true);
                })};
}

Contenders coal_distance(const World &world, const Samples &q) {
    return {job("coal", "computeDistances", std::make_shared<Peer>(world), q, [](Peer &p) {
        const size_t nearest = pin::computeDistances(p.model, *p.data, p.shapes, *p.results, p.q);
        return p.results->distanceResults[nearest].min_distance;
    })};
}
